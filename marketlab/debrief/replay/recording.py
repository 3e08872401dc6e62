"""One group's round, read from the journal and rewritten as a scenario."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from engines.market import Timed
from engines.messages import (
    Cancel,
    Cancelled,
    Command,
    Event,
    Refused,
    TimePassed,
    Wait,
)
from engines.prices import MS_PER_SECOND, from_units
from engines.scenario import Scenario
from engines.simulation.messages import Entry, ValueMoved
from engines.simulation.registry import game_for
from marketlab.debrief.rounds import FinishedRound, fresh_game
from marketlab.kit.timeline import Turn
from marketlab.rooms import journal
from marketlab.rooms.models import Room

MAX_TITLE_LENGTH = 300


class Recording:
    """What reached one group's market, and what the market did."""

    def __init__(self, room: Room, finished: FinishedRound, group: int) -> None:
        self._engine = game_for(room.activity.market).engine
        self.turns: list[Turn] = []
        self.values: list[tuple[int, Decimal]] = []
        self.owners: dict[str, str] = {}
        """The trader behind each order."""
        self._steps: list[Command] = []
        self._clock_ms = end_ms = 0
        self._skipped_ms = 0
        """How far the game has run the market's clock ahead of the round's."""
        for entry in journal.read_group(room, finished.row, group):
            self._note(entry)
            end_ms = entry.time_ms + self._skipped_ms
        self._wait_until(end_ms)
        title = _("%(round)s, group %(group)s") % {"round": finished.title, "group": group + 1}
        setup = fresh_game(room, finished.row).market.setup
        self.scenario = Scenario(
            room.activity.market, setup, tuple(self._steps), title[:MAX_TITLE_LENGTH]
        )

    def _note(self, entry: Entry) -> None:
        command, events = entry.command, entry.events
        is_for_market = isinstance(command, self._engine.command_types)
        reached = [event.now_ms for event in events if isinstance(event, TimePassed)]
        if reached and not is_for_market:
            skipped_ms, self._skipped_ms = self._skipped_ms, reached[-1] - entry.time_ms
            command = Wait(from_units(self._skipped_ms - skipped_ms, MS_PER_SECOND))
        time_ms = entry.time_ms + self._skipped_ms
        self.values += [(time_ms, e.value) for e in events if isinstance(e, ValueMoved)]
        if not (is_for_market or reached):
            return
        # Refused commands are left out. They changed nothing, and if it was the game that
        # refused, a bare market would accept them.
        if not isinstance(command, Wait) and len(events) == 1 and isinstance(events[0], Refused):
            return
        market_events = tuple(
            event for event in events if isinstance(event, self._engine.event_types)
        )
        if isinstance(command, Wait):
            if not is_eventful(market_events):
                return
            self._wait_until(time_ms, even_if_there=True)
            self.turns.append(Turn(len(self._steps) - 1, command, time_ms, market_events))
            return
        if order_id := command.named_id:
            self.owners.setdefault(order_id, command.trader_name or entry.actor)
        self._wait_until(time_ms)
        for step, its_events in _as_market_steps(command, market_events):
            self.turns.append(Turn(len(self._steps), step, time_ms, its_events))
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


def _as_market_steps(
    command: Command, events: tuple[Event, ...]
) -> list[tuple[Command, tuple[Event, ...]]]:
    """A game may let a new order replace an old one. A market is told that in two steps."""
    match events:
        case (Cancelled(old) as ended, _next, *_rest) if command.named_id not in (None, old):
            return [(Cancel(old), (ended,)), (command, events[1:])]
    return [(command, events)]


def is_eventful(events: tuple[Event, ...]) -> bool:
    return not all(isinstance(event, TimePassed) for event in events)


def history(turns: list[Turn]) -> Iterator[Timed]:
    """Each event with its time, however the waits between them were divided."""
    for turn in turns:
        yield from (Timed(turn.end_ms, e) for e in turn.events if not isinstance(e, TimePassed))
