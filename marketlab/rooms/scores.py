"""Scores as screens show them."""

from collections import defaultdict
from collections.abc import Collection, Container, Mapping, Sequence
from decimal import Decimal
from itertools import product, zip_longest
from typing import Final, NamedTuple

from django.utils.translation import gettext as _

from engines.simulation.messages import Scored
from engines.simulation.records import Standing, shared_points, standings
from engines.simulation.round import is_robot
from marketlab.kit.live import LiveMarket
from marketlab.kit.robots import robot_name
from marketlab.rooms.models import Room, Seat
from marketlab.web.templatetags.parts import translated

LEADERS_SHOWN: Final = 8


class ScoreCard(NamedTuple):
    lines: list[tuple[str, str]]
    total: str
    pending: str = ""
    """The size of the charge still to come, if there is one."""


class Leader(NamedTuple):
    rank: int
    name: str
    total: str
    """A score, or the points in the class table."""
    places: str = ""
    """In the class table, their place in each round."""


Leaderboards = list[tuple[str, list[Leader]]]


class ClassStanding(NamedTuple):
    """A trader's row in the class table."""

    rank: int
    out_of: int
    role: str
    points: float
    """The mean over the rounds, each from 0 for the last in the role to 1 for the first."""
    places: tuple[int | None, ...]
    """In each round, or None for one that they missed."""
    total: Decimal
    ties: tuple[bool, ...] = ()
    """Whether each of those places was shared."""


def score_card(score: Scored, live: LiveMarket) -> ScoreCard:
    labels = live.line_labels
    lines = [(str(labels[line.kind]), live.money(line.amount)) for line in score.lines]
    pending = live.money(-score.pending) if score.pending else ""
    return ScoreCard(lines, live.money(score.total), pending)


def place_among(rank: int, out_of: int) -> str:
    """Such as "3rd of 19"."""
    facts = {"rank": rank, "count": out_of}
    match 0 if rank % 100 in (11, 12, 13) else rank % 10:
        case 1:
            return _("%(rank)sst of %(count)s") % facts
        case 2:
            return _("%(rank)snd of %(count)s") % facts
        case 3:
            return _("%(rank)srd of %(count)s") % facts
    return _("%(rank)sth of %(count)s") % facts


def class_table(
    rounds: Sequence[Sequence[Scored]], apart: Container[str] = ()
) -> dict[str, ClassStanding]:
    """Each trader's standing by their mean place in the rounds given, best first in each role.

    A round that a student missed counts as last, and a student is listed under their latest role.
    A round with no scores is left out. So is a robot that did not play one role throughout, since
    robots are dealt anew for each round.
    """
    ranked = [(standings(each, apart), shared_points(each, apart)) for each in rounds if each]
    roles = {score.trader: score.role for scores in rounds for score in scores}
    rivals: defaultdict[tuple[str, bool], dict[str, ClassStanding]] = defaultdict(dict)
    for trader, role in roles.items():
        played = {
            index: results[trader]
            for index, (results, _points) in enumerate(ranked)
            if trader in results and not results[trader].score.is_absent
        }
        in_role = sum(each.score.role == role for each in played.values())
        if is_robot(trader) and in_role < len(ranked):
            continue
        # Rounded, so that the same places in another order are an exact tie.
        points = round(sum(ranked[index][1][trader] for index in played) / len(ranked), 9)
        places = tuple(played[i].rank if i in played else None for i in range(len(ranked)))
        total = sum((each.score.total for each in played.values()), Decimal(0))
        ties = tuple(
            i in played and ranked[i][1][trader] != played[i].points for i in range(len(ranked))
        )
        row = ClassStanding(0, 0, role, points, places, total, ties)
        rivals[role, trader in apart][trader] = row
    table = {}
    for rows in rivals.values():
        rank_of: dict[tuple[float, bool], int] = {}
        in_order = sorted(rows, key=lambda t: (_merit(rows[t]), rows[t].total), reverse=True)
        for place, trader in enumerate(in_order, start=1):
            rank = rank_of.setdefault(_merit(rows[trader]), place)
            table[trader] = rows[trader]._replace(rank=rank, out_of=len(rows))
    return table


def _merit(row: ClassStanding) -> tuple[float, bool]:
    """Coming last in every round still beats missing them all."""
    return row.points, any(row.places)


def leaderboards(
    room: Room,
    results: Mapping[str, Standing],
    seats: Collection[Seat],
    live: LiveMarket,
    shows_names: bool,
) -> Leaderboards:
    """The best of each role that students play, by title. Robots are ranked with the people."""
    rows = {
        trader: (score.role, Leader(rank, "", "–" if score.is_absent else live.money(score.total)))
        for trader, (rank, _out_of, score) in results.items()
    }
    return _named_boards(room, rows, seats, shows_names)


def class_leaderboards(
    room: Room, table: Mapping[str, ClassStanding], seats: Collection[Seat], shows_names: bool
) -> Leaderboards:
    """As `leaderboards`, for the top of a `class_table`."""
    rows = {trader: (row.role, class_row(row)) for trader, row in table.items()}
    return _named_boards(room, rows, seats, shows_names)


def class_row(row: ClassStanding) -> Leader:
    """The row in words, with its points out of 100 and no name."""
    places = " · ".join(
        f"{place or '–'}{'=' if is_tie else ''}"
        for place, is_tie in zip_longest(row.places, row.ties)
    )
    return Leader(row.rank, "", f"{row.points * 100:.0f}", places)


def _named_boards(
    room: Room, rows: Mapping[str, tuple[str, Leader]], seats: Collection[Seat], shows_names: bool
) -> Leaderboards:
    names = {seat.trader: seat.nickname if shows_names else _("A student") for seat in seats}
    apart = room.ranked_apart(seats)
    boards, robots_alone = [], []
    for role, are_programs in product(room.activity.student_roles, (False, True)):
        rivals = [
            trader
            for trader, (their_role, _leader) in rows.items()
            if their_role == role.name
            and (trader in apart) == are_programs
            and (trader in names or is_robot(trader))
        ]
        title = translated(role.title)
        title = _("%(role)s: programs") % {"role": title} if are_programs else title
        leaders = [
            rows[trader][1]._replace(name=names.get(trader) or robot_name(trader))
            for trader in rivals[:LEADERS_SHOWN]
        ]
        if names.keys() & rivals:
            boards.append((title, leaders))
        elif rivals:
            robots_alone.append((title, leaders))
    return boards or robots_alone
