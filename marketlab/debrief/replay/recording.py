"""One group's round as a scenario, and as a timeline that is held to its journal."""

from bisect import bisect_right
from collections.abc import Iterator
from decimal import Decimal
from itertools import zip_longest

import msgspec
from django.utils.translation import gettext as _

from engines.market import AnyMarket, Timed
from engines.messages import (
    Cancel,
    Cancelled,
    Command,
    Event,
    Record,
    Refused,
    TimePassed,
    Viewer,
    Wait,
)
from engines.prices import MS_PER_SECOND, from_units
from engines.scenario import Scenario
from engines.simulation.messages import Entry, ValueMoved
from engines.simulation.registry import game_for
from marketlab.debrief.rounds import Finished, fresh_game
from marketlab.kit.registry import market_named
from marketlab.kit.timeline import Beat, Snapshot, Timeline, Turn
from marketlab.rooms import journal
from marketlab.rooms.models import Room

MAX_TITLE_LENGTH = 300


class Recording:
    """What reached one group's market, and what the market did."""

    def __init__(self, room: Room, finished: Finished, group: int) -> None:
        self._engine = game_for(room.activity.market).engine
        self.turns: list[Turn] = []
        self.values: list[tuple[int, Decimal]] = []
        self.owners: dict[str, str] = {}
        """The trader behind each order."""
        self._steps: list[Command] = []
        self._clock_ms = end_ms = 0
        for entry in journal.read_group(room, finished.row, group):
            self._note(entry)
            end_ms = entry.time_ms
        self._wait_until(end_ms)
        title = _("%(round)s, group %(group)s") % {"round": finished.title, "group": group + 1}
        setup = fresh_game(room, finished.row).market.setup
        self.scenario = Scenario(
            room.activity.market, setup, tuple(self._steps), title[:MAX_TITLE_LENGTH]
        )

    def history(self) -> Iterator[Timed]:
        return _history(self.turns)

    def _note(self, entry: Entry) -> None:
        self.values += [(entry.time_ms, e.value) for e in entry.events if isinstance(e, ValueMoved)]
        command, events = entry.command, entry.events
        if not isinstance(command, self._engine.command_types):
            return
        # A refusal changed nothing, and may have been the game's, which a market would not repeat.
        if not isinstance(command, Wait) and len(events) == 1 and isinstance(events[0], Refused):
            return
        told = tuple(event for event in events if isinstance(event, self._engine.event_types))
        if isinstance(command, Wait):
            if not _is_eventful(told):
                return
            self._wait_until(entry.time_ms, even_if_there=True)
            self.turns.append(Turn(len(self._steps) - 1, command, entry.time_ms, told))
            return
        if order_id := command.named_id:
            self.owners.setdefault(order_id, command.trader_name or entry.actor)
        self._wait_until(entry.time_ms)
        for step, gave in _spelled_out(command, told):
            self.turns.append(Turn(len(self._steps), step, entry.time_ms, gave))
            self._steps.append(step)

    def _wait_until(self, time_ms: int, *, even_if_there: bool = False) -> None:
        if time_ms == self._clock_ms and not even_if_there:
            return
        seconds = from_units(time_ms - self._clock_ms, MS_PER_SECOND)
        if self._steps and isinstance(last := self._steps[-1], Wait):
            seconds += last.seconds
            self._steps.pop()
        self._steps.append(Wait(seconds))
        self._clock_ms = time_ms


class Replay(Timeline):
    """A picture needs today's engine. If that would tell another story, only the words are kept."""

    def __init__(self, recording: Recording) -> None:
        scenario = recording.scenario
        manifest = market_named(scenario.market)
        super().__init__(scenario, manifest.words(scenario.setup), manifest.sandbox.is_beat)
        self.owners = recording.owners
        self._values = recording.values
        pairs = zip_longest(recording.history(), _history(self.turns))
        self.is_faithful = all(recorded == today for recorded, today in pairs)
        if not self.is_faithful:
            self.turns = recording.turns
            self.beats = [Beat(index, len(turn.events)) for index, turn in enumerate(self.turns)]
        self._sandbox_beats = self.beats
        self.beats = [beat for beat in self.beats if not _is_idle(self.turns[beat.turn_index])]
        self._market, self._applied = scenario.new_market(), 0

    def value_at(self, time_ms: int) -> Decimal:
        place = bisect_right(self._values, time_ms, key=lambda point: point[0])
        return self._values[max(place - 1, 0)][1]

    def sandbox_position(self, position: int) -> int:
        """The same moment on a sandbox's timeline, which also stops at idle waits."""
        return bisect_right(self._sandbox_beats, self.beats[position - 1]) if position else 0

    def first_steps(self, count: int) -> Scenario:
        return msgspec.structs.replace(self.scenario, steps=self.scenario.steps[:count])

    def _snapshot(self, turn_index: int, viewer: Viewer) -> Snapshot:
        if self.is_faithful:
            return super()._snapshot(turn_index, viewer)
        # Today's rules would give another market than the class had, so no view is taken.
        return Snapshot(turn_index, viewer, self._market, Record(), Record())

    def _market_before(self, turn_index: int) -> AnyMarket:
        """Goes on from the latest snapshot where it can, since a round may be very long."""
        if turn_index < self._applied:
            self._market, self._applied = self.scenario.new_market(), 0
        for turn in self.turns[self._applied : max(turn_index, 0)]:
            self._market.apply(turn.command)
        self._applied = turn_index + 1
        return self._market


def _spelled_out(
    command: Command, events: tuple[Event, ...]
) -> list[tuple[Command, tuple[Event, ...]]]:
    """A game may let a new order replace an old one. A market is told that in two steps."""
    match events:
        case (Cancelled(old) as ended, _next, *_rest) if command.named_id not in (None, old):
            return [(Cancel(old), (ended,)), (command, events[1:])]
    return [(command, events)]


def _is_eventful(events: tuple[Event, ...]) -> bool:
    return not all(isinstance(event, TimePassed) for event in events)


def _is_idle(turn: Turn) -> bool:
    return isinstance(turn.command, Wait) and not _is_eventful(turn.events)


def _history(turns: list[Turn]) -> Iterator[Timed]:
    for turn in turns:
        yield from (Timed(turn.end_ms, e) for e in turn.events if not isinstance(e, TimePassed))
