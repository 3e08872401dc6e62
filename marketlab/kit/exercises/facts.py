"""A run, as queries see it: its set-up, steps, events, view and result, up to a moment."""

import re
from collections.abc import Sequence
from decimal import Decimal
from enum import Enum
from functools import cached_property, partial
from itertools import permutations
from typing import Any, Final

import msgspec

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Audience, Command, Event, Refused, Traded, Viewer, snake_case
from engines.prices import MS_PER_SECOND, from_units
from engines.scenario import Scenario, fields, run
from marketlab.kit.exercises.lesson_parts import BARE
from marketlab.kit.exercises.query import Source
from marketlab.kit.exercises.runs import reordered
from marketlab.kit.registry import market_named
from marketlab.kit.timeline import AnyMoment, Timeline

Row = dict[str, Any]

MAX_REORDERED: Final = 4

_OWN_NAMES: Final = (
    *("setup", "steps", "events", "trades", "rejected", "view", "result", "time", "volume"),
    *("step", "event", "fills", "filled", "value", "average", "at", "seen_by"),
    *("place", "entry_orders"),
)
_MOMENT = re.compile(r"(before|after|event|before event) (?!event )(.+?)(?: #(\d{1,4}))?")
_NUMERAL = re.compile(r"-?\d+(\.\d+)?", re.ASCII)


def viewer_named(name: str) -> Viewer:
    return next((audience for audience in Audience if audience.value == name), name)


class Facts(Source):
    """The names that a query may use for one run, as `viewer` knows it at `position`."""

    def __init__(
        self, timeline: Timeline, position: int, viewer: Viewer = Audience.REFEREE
    ) -> None:
        self.timeline = timeline
        self.position = position
        self.viewer = viewer
        self.scenario = timeline.scenario
        self.parts = market_named(self.scenario.market).lessons or BARE

    @classmethod
    def of(cls, scenario: Scenario) -> "Facts":
        """The whole run."""
        timeline = market_named(scenario.market).timeline(scenario)
        return cls(timeline, timeline.length)

    @property
    def names(self) -> list[str]:
        return [*_OWN_NAMES, *self.parts.facts]

    def get(self, name: str) -> Any:
        if name in self.parts.facts:
            return partial(self.parts.facts[name], self)
        if name not in _OWN_NAMES:
            raise fields.unknown(name, self.names, "")
        return getattr(self, name)

    @cached_property
    def moment(self) -> AnyMoment:
        return self.timeline.moment(self.position, self.viewer)

    @cached_property
    def setup(self) -> Any:
        return as_data(self.scenario.setup)

    @cached_property
    def steps(self) -> Any:
        return as_data(self.scenario.steps)

    @cached_property
    def view(self) -> Any:
        return as_data(self.moment.after)

    @cached_property
    def events(self) -> list[Row]:
        return self._events(Event)

    @cached_property
    def trades(self) -> list[Row]:
        return self._events(Traded)

    @cached_property
    def rejected(self) -> list[Row]:
        return self._events(Refused)

    @cached_property
    def result(self) -> Any:
        steps = self.timeline.steps_until(self.position)
        finished = run(msgspec.structs.replace(self.scenario, steps=steps))
        return as_data(finished.result(), read_numerals=True)

    @property
    def time(self) -> Decimal:
        return from_units(self.moment.now_ms, MS_PER_SECOND)

    @property
    def volume(self) -> Decimal:
        return sum((trade["quantity"] for trade in self.trades), Decimal())

    def step(self, name: str) -> Any:
        return self.steps[self._step_index(name, 1)]

    def place(self, name: str) -> Decimal:
        return Decimal(self._step_index(name, 1) + 1)

    def entry_orders(self, ids: Sequence[str]) -> list["Facts"]:
        """The whole run again, once for every order in which these steps could come."""
        if len(ids) > MAX_REORDERED:
            raise InputError(_("expected a list of up to %(limit)s"), limit=MAX_REORDERED)
        return [Facts.of(reordered(self.scenario, order)) for order in permutations(ids)]

    def event(self, kind: str, number: Decimal | int = 1) -> Row:
        found = [event for event in self.events if event["event"] == kind]
        if not found:
            raise fields.unknown(kind, dict.fromkeys(each["event"] for each in self.events), "")
        return found[int(number) - 1 if number > 0 else int(number)]

    def fills(self, party: str) -> list[Row]:
        """The trades of an order, or of all a trader's orders."""
        ids = {party, *(step.get("id") for step in self.steps if step.get("trader") == party)}
        return [trade for trade in self.trades if trade["buy"] in ids or trade["sell"] in ids]

    def filled(self, party: str) -> Decimal:
        return sum((trade["quantity"] for trade in self.fills(party)), Decimal())

    def value(self, party: str) -> Decimal:
        return sum((trade["price"] * trade["quantity"] for trade in self.fills(party)), Decimal())

    def average(self, party: str) -> Decimal:
        return self.value(party) / self.filled(party)

    def at(self, moment: object) -> "Facts":
        return Facts(self.timeline, self.position_of(moment), self.viewer)

    def seen_by(self, viewer: str) -> "Facts":
        return Facts(self.timeline, self.position, viewer_named(viewer))

    def position_of(self, moment: object) -> int:
        timeline = self.timeline
        if moment in ("start", "end"):
            return timeline.length if moment == "end" else 0
        if isinstance(moment, Decimal) and moment in range(len(self.scenario.steps) + 1):
            return timeline.position_after(int(moment))
        found = _MOMENT.fullmatch(str(moment))
        if found is None:
            raise InputError(
                _(
                    '%(moment)s is not a moment; write "start", "end", a number of steps,'
                    ' "before STEP", "after STEP", "event KIND" or "before event KIND"'
                ),
                moment=str(moment)[:40],
            )
        relation, name, number = found[1], found[2], int(found[3] or 1)
        if relation.endswith("event"):
            return self._event_position(name, number) - (relation == "before event")
        return timeline.position_after(self._step_index(name, number) + (relation == "after"))

    def _step_index(self, name: str, number: int) -> int:
        by_id = [at for at, step in enumerate(self.steps) if step.get("id") == name]
        found = by_id or [at for at, step in enumerate(self.steps) if step["do"] == name]
        if not 0 < number <= len(found):
            known = dict.fromkeys(step.get("id", step["do"]) for step in self.steps)
            raise fields.unknown(f"{name} #{number}" if found else name, known, "")
        return found[number - 1]

    def _event_position(self, kind: str, number: int) -> int:
        seen, kinds = set[tuple[int, int]](), dict[str, None]()
        for position, (turn, shown) in enumerate(self.timeline.beats, start=1):
            for index, event in enumerate(self.timeline.turns[turn].events[:shown]):
                name = snake_case(type(event).__name__)
                kinds[name] = None
                if name == kind:
                    seen.add((turn, index))
            if len(seen) >= number:
                return position
        raise fields.unknown(f"{kind} #{number}" if seen else kind, kinds, "")

    def _events(self, base: type[Event]) -> list[Row]:
        return [
            {"time": from_units(time_ms, MS_PER_SECOND)} | as_data(event)
            for time_ms, event in self.moment.history
            if isinstance(event, base)
        ]


def as_data(value: object, *, read_numerals: bool = False) -> Any:
    """An engine's value as a query's. A result writes its prices as text: see `read_numerals`."""
    convert = partial(as_data, read_numerals=read_numerals)
    match value:
        case Enum():
            return value.value if isinstance(value.value, str) else value.name.lower()
        case msgspec.Struct():
            names = zip(value.__struct_encode_fields__, value.__struct_fields__, strict=True)
            row = {key: convert(getattr(value, name)) for key, name in names}
            if isinstance(value, Command | Event):
                config = value.__struct_config__
                row[str(config.tag_field)] = config.tag
            return row | ({"reason": value.reason} if isinstance(value, Refused) else {})
        case dict():
            return {str(key): convert(member) for key, member in value.items()}
        case list() | tuple():
            return [convert(entry) for entry in value]
        case int() | float() if not isinstance(value, bool):
            return Decimal(str(value))
        case str() if read_numerals and _NUMERAL.fullmatch(value):
            return Decimal(value)
    return value
