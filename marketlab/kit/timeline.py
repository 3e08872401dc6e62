"""A run cut into beats, so that a learner can step through it in either direction.

A *turn* is one command, or the part of a wait up to one timer; the engine can be looked at between
turns. A *beat* is one event of a turn that deserves a frame of its own. Position 0 is the market
before anything happened, and position n is just after the nth beat.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple

from engines.market import AnyMarket, SetupT, Timed, ViewT
from engines.messages import (
    Audience,
    Cancel,
    Command,
    Event,
    Record,
    Refused,
    TimePassed,
    Viewer,
    Wait,
)
from engines.prices import MS_PER_SECOND, from_units, to_units
from engines.scenario import Scenario
from marketlab.kit.narrator import AnyNarrator, Narrator


class Turn(NamedTuple):
    step_index: int
    command: Command
    end_ms: int
    events: tuple[Event, ...]
    is_own: bool = True
    """Whether the viewer gave the command, or may know of it anyway. If not, never show it."""


class Beat(NamedTuple):
    turn_index: int
    events_shown: int


@dataclass(frozen=True)
class Moment(Generic[SetupT, ViewT]):
    """All that a picture is drawn from. Views and events hold only what `viewer` may see.

    In the middle of a turn, draw `before` with `events` applied to it.
    """

    scenario: Scenario
    words: Narrator[SetupT]
    viewer: Viewer
    before: ViewT
    after: ViewT
    turns: tuple[Turn, ...]
    """Every turn so far, the last one cut at this beat."""
    is_settled: bool
    """Whether the last turn is shown whole, so that `after` is the market now."""
    next_timer_ms: int | None
    options: Mapping[str, str] = field(default_factory=dict)
    """The learner's choices about what to show. Any text may arrive here."""

    @property
    def setup(self) -> SetupT:
        return self.words.setup

    @property
    def now_ms(self) -> int:
        return self.turns[-1].end_ms if self.turns else 0

    @property
    def command(self) -> Command | None:
        return self.turns[-1].command if self.turns else None

    @property
    def events(self) -> tuple[Event, ...]:
        """The events of the last turn that have been shown."""
        return self.turns[-1].events if self.turns else ()

    @property
    def steps(self) -> tuple[Command, ...]:
        """The scenario's steps that have begun."""
        return self.scenario.steps[: self.turns[-1].step_index + 1] if self.turns else ()

    @property
    def history(self) -> list[Timed]:
        return [Timed(turn.end_ms, event) for turn in self.turns for event in turn.events]


AnyMoment = Moment[Any, Any]


class Snapshot(NamedTuple):
    """The market after one turn, with what a viewer saw before and after it."""

    turn_index: int
    viewer: Viewer
    market: AnyMarket
    before: Record
    after: Record


class Timeline:
    """Plays a scenario once, and then gives the `Moment` at any position, for any viewer."""

    def __init__(
        self, scenario: Scenario, words: AnyNarrator, is_beat: Callable[[Event], bool]
    ) -> None:
        self.scenario = scenario
        self.words = words
        self.turns = list(_play(scenario))
        self.beats = [
            Beat(index, shown)
            for index, turn in enumerate(self.turns)
            for shown in _beat_ends(turn.events, is_beat)
        ]
        self._latest: Snapshot | None = None

    @property
    def length(self) -> int:
        return len(self.beats)

    def turn_at(self, position: int) -> Turn | None:
        return self.turns[self.beats[position - 1].turn_index] if position else None

    def position_after(self, steps: int) -> int:
        """Where the first `steps` steps have been shown whole."""
        return sum(self.turns[beat.turn_index].step_index < steps for beat in self.beats)

    def next_settled(self, position: int) -> int:
        """The next position at which a turn has been shown whole."""
        later = range(position + 1, self.length)
        return next((at for at in later if self._is_settled(at)), self.length)

    def steps_until(self, position: int) -> tuple[Command, ...]:
        """The steps that have begun, with a wait cut short where it has got to."""
        turn = self.turn_at(position)
        if turn is None:
            return ()
        earlier = self.scenario.steps[: turn.step_index]
        if not isinstance(turn.command, Wait) or not turn.events or _is_refused(turn):
            return (*earlier, turn.command)
        start_ms = max((t.end_ms for t in self.turns if t.step_index < turn.step_index), default=0)
        return (*earlier, Wait(from_units(turn.end_ms - start_ms, MS_PER_SECOND)))

    def moment(
        self,
        position: int,
        viewer: Viewer = Audience.REFEREE,
        options: Mapping[str, str] | None = None,
    ) -> AnyMoment:
        index, shown = self.beats[position - 1] if position else (-1, 0)
        _index, _viewer, market, before, after = self._snapshot(index, viewer)
        turns = self.turns[: index + 1]
        if turns:
            turns[-1] = turns[-1]._replace(events=turns[-1].events[:shown])
        if viewer is not Audience.REFEREE:
            turns = [_revealed(turn, market, viewer) for turn in turns]
        return Moment(
            self.scenario,
            self.words,
            viewer,
            before,
            after,
            tuple(turns),
            self._is_settled(position),
            market.next_timer_ms(),
            options or {},
        )

    def _is_settled(self, position: int) -> bool:
        turn = self.turn_at(position)
        return turn is None or self.beats[position - 1].events_shown == len(turn.events)

    def _snapshot(self, turn_index: int, viewer: Viewer) -> Snapshot:
        """The latest is kept, because stepping through a long turn asks for it again and again."""
        latest = self._latest
        if latest is not None and (latest.turn_index, latest.viewer) == (turn_index, viewer):
            return latest
        market = self._market_before(turn_index)
        before = market.view(viewer)
        if turn_index >= 0:
            market.apply(self.turns[turn_index].command)
        self._latest = latest = Snapshot(turn_index, viewer, market, before, market.view(viewer))
        return latest

    def _market_before(self, turn_index: int) -> AnyMarket:
        """A new market, with every turn before this one applied."""
        market = self.scenario.new_market()
        for turn in self.turns[: max(turn_index, 0)]:
            market.apply(turn.command)
        return market


def _sender(command: Command, market: AnyMarket) -> str | None:
    if isinstance(command, Cancel):
        return market.owner_of(command.id) or command.id
    return command.trader_name or command.named_id


def _is_refused(turn: Turn) -> bool:
    return any(isinstance(event, Refused) for event in turn.events)


def _revealed(turn: Turn, market: AnyMarket, viewer: Viewer) -> Turn:
    sender = _sender(turn.command, market)
    if _is_refused(turn) and sender in (None, viewer):
        return turn
    revealed = (market.reveal(event, viewer) for event in turn.events)
    seen = tuple(event for event in revealed if event is not None)
    # A command that names no trader is public, unless all that it did is secret.
    is_public = sender is None and bool(seen or not turn.events)
    return turn._replace(events=seen, is_own=is_public or sender == viewer)


def _play(scenario: Scenario) -> Iterator[Turn]:
    market = scenario.new_market()
    for index, step in enumerate(scenario.steps):
        for command in _split_at_timers(step, market):
            events = tuple(market.apply(command))
            yield Turn(index, command, market.now_ms, events)


def _split_at_timers(step: Command, market: AnyMarket) -> Iterator[Command]:
    span_ms = to_units(step.seconds, MS_PER_SECOND) if isinstance(step, Wait) else None
    if span_ms is None or span_ms <= 0:
        yield step
        return
    end_ms = market.now_ms + span_ms
    while market.now_ms < end_ms:
        due_ms = market.next_timer_ms()
        stop_ms = end_ms if due_ms is None else min(max(due_ms, market.now_ms), end_ms)
        yield Wait(from_units(stop_ms - market.now_ms, MS_PER_SECOND))


def _beat_ends(events: tuple[Event, ...], is_beat: Callable[[Event], bool]) -> list[int]:
    """For each beat of a turn, how many events it shows: all of those before the next beat."""
    starts = [
        index
        for index, event in enumerate(events)
        if not isinstance(event, TimePassed) and is_beat(event)
    ]
    return [*starts[1:], len(events)]
