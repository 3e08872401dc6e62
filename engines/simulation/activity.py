"""An activity: the plan of a class, as a file holds it.

docs/teaching/activities.md gives the format.
"""

from enum import StrEnum
from typing import Annotated, Any, Final

import msgspec
from msgspec import Meta

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Name, Record
from engines.prices import MS_PER_SECOND
from engines.scenario import fields
from engines.scenario.model import Paragraph, Title
from engines.scenario.syntax import parse_json
from engines.simulation.game import AnyGame
from engines.simulation.registry import games_by_market

FORMAT: Final = 1
MAX_ROUNDS: Final = 12


class Level(StrEnum):
    """How well the robots play, for a student alone."""

    EASY = "easy"
    NORMAL = "normal"
    HARD = "hard"


class Ranking(StrEnum):
    """How the table over several rounds is made."""

    TOTAL = "total"
    PLACES = "places"  # by the mean place in each round, so that no one round decides it


class Rival(Record, frozen=True):
    """A role's robots at one level."""

    robot: Name
    robot_seconds: Annotated[int, Meta(ge=1, le=600)] = 5


class Role(Record, frozen=True):
    name: Name
    title: Name
    goal: Paragraph
    """Two sentences for the student. $fact stands for a fact of their private brief."""
    robot: Name
    """The strategy of robots in this role."""
    scoring: Paragraph = ""
    share: Annotated[int, Meta(ge=0, le=100)] = 1
    """How many students get this role, relative to the others. With 0, only robots do."""
    at_least: Annotated[int, Meta(ge=0, le=40)] = 0
    """Robots make up this number in every group."""
    robot_seconds: Annotated[int, Meta(ge=1, le=600)] = 5
    """How long a robot takes, on average, between two looks at the market."""
    easy: Rival | None = None
    hard: Rival | None = None
    """In place of `robot` and `robot_seconds`, which are the normal level."""

    def at_level(self, level: Level) -> "Role":
        rival = {Level.EASY: self.easy, Level.HARD: self.hard}.get(level)
        return msgspec.structs.replace(self, **msgspec.structs.asdict(rival)) if rival else self


class RoundPlan(Record, frozen=True):
    title: Title
    seconds: Annotated[int, Meta(ge=10, le=3600)]
    brief: Paragraph = ""
    practice: bool = False
    draw: int | None = None
    """Rounds with the same number get the same random draws."""
    settings: dict[str, Any] = {}
    """What differs from the activity's settings."""
    group_size: Annotated[int, Meta(ge=0, le=2000)] | None = None
    """In place of the activity's."""


class Notes(Record, frozen=True):
    aim: Paragraph = ""
    timing: Paragraph = ""
    expect: Paragraph = ""
    questions: Annotated[tuple[Paragraph, ...], Meta(max_length=20)] = ()


class Activity(Record, frozen=True):
    name: Name
    market: str
    title: Title
    settings: Record
    roles: Annotated[tuple[Role, ...], Meta(max_length=12)]
    rounds: tuple[RoundPlan, ...]
    summary: Paragraph = ""
    notes: Notes = Notes()
    group_size: Annotated[int, Meta(ge=0, le=2000)] = 0
    """The most students who start a round in one market. With 0, the whole class shares one."""
    briefing_seconds: Annotated[int, Meta(ge=0, le=300)] = 20
    ranking: Ranking = Ranking.TOTAL
    shows_place: bool = False
    """Whether students see their place while they play. Set it only where that tells no secret."""
    stand_in_seconds: Annotated[int, Meta(ge=0, le=600)] = 0
    """How long a student is away before a robot plays their seat. With 0, none ever does."""

    @property
    def has_levels(self) -> bool:
        return any(role.easy or role.hard for role in self.roles)

    def at_level(self, level: Level) -> "Activity":
        return msgspec.structs.replace(self, roles=tuple(r.at_level(level) for r in self.roles))

    def group_size_for(self, round_index: int) -> int:
        own = self.rounds[round_index].group_size
        return self.group_size if own is None else own

    def settings_for(self, round_index: int) -> Record:
        return msgspec.structs.replace(self.settings, **self.rounds[round_index].settings)

    def role_named(self, name: str) -> Role:
        return next(role for role in self.roles if role.name == name)

    @property
    def student_roles(self) -> list[Role]:
        return [role for role in self.roles if role.share]


class RoundOutline(msgspec.Struct, frozen=True):
    title: str
    practice: bool = False


class Outline(msgspec.Struct, frozen=True):
    """What lists and grades need of a stored activity. It can be read without its market."""

    market: str
    title: str
    rounds: tuple[RoundOutline, ...]
    ranking: Ranking = Ranking.TOTAL


def read_outline(written: str) -> Outline:
    """For a file that `write_activity` wrote."""
    return msgspec.json.decode(written, type=Outline)


def write_activity(activity: Activity) -> bytes:
    document = {"format": FORMAT, **msgspec.to_builtins(activity)}
    # Every setting is written, so that a later change of a default cannot alter a saved activity.
    document["settings"] = msgspec.structs.asdict(activity.settings)
    return msgspec.json.format(msgspec.json.encode(document)) + b"\n"


def read_activity(data: bytes | str) -> Activity:
    """The activity in a file's contents. Raises `InputError` with the place and the cause."""
    top = fields.members(parse_json(data), "")
    fields.check_format(top, FORMAT)
    for key in ("format", "market", "rounds"):
        if key not in top:
            raise fields.missing(key, "")
    del top["format"]
    game = fields.keyword(top["market"], games_by_market(), "market")
    top["market"] = game.engine.name
    given = fields.members(top["settings"], "settings") if "settings" in top else {}
    settings = fields.build(game.settings_type, given, "settings")
    rounds = tuple(
        _read_round(entry, given, game.settings_type, f"rounds[{index}]")
        for index, entry in enumerate(fields.items(top["rounds"], "rounds", MAX_ROUNDS))
    )
    activity = fields.build(Activity, top, "", settings=settings, rounds=rounds)
    _check(activity, game)
    return activity


def _read_round(
    entry: object, common: dict[str, object], kind: type[Record], place: str
) -> RoundPlan:
    given = fields.members(entry, place)
    inner = f"{place}.settings"
    changes = fields.members(given["settings"], inner) if "settings" in given else {}
    merged = msgspec.structs.asdict(fields.build(kind, common | changes, inner))
    return fields.build(RoundPlan, given, place, settings={key: merged[key] for key in changes})


def _check(activity: Activity, game: type[AnyGame]) -> None:
    if not activity.rounds:
        raise InputError(_("an activity needs at least one round"), "rounds")
    if not activity.student_roles:
        raise InputError(_("at least one role needs a share above 0, for the students"), "roles")
    names = [role.name for role in activity.roles]
    for index, role in enumerate(activity.roles):
        if role.name not in game.roles:
            raise fields.unknown(role.name, game.roles, f"roles[{index}].name")
        for key, rival in (("", role), (".easy", role.easy), (".hard", role.hard)):
            if rival and rival.robot not in game.strategies:
                raise fields.unknown(rival.robot, game.strategies, f"roles[{index}]{key}.robot")
        if names.index(role.name) != index:
            raise InputError(_("this role is given twice"), f"roles[{index}].name")
    for index, plan in enumerate(activity.rounds):
        try:
            game.create(activity.settings_for(index), "", plan.seconds * MS_PER_SECOND)
        except InputError as error:
            where = f"rounds[{index}].settings" if error.place in plan.settings else "settings"
            error.place = f"{where}.{error.place}".rstrip(".")
            raise
