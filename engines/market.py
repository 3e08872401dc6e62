"""What every engine is: a state machine whose state follows from a list of commands."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from engines.expectation import Expectation
from engines.messages import (
    Audience,
    Command,
    Event,
    Record,
    Refused,
    TimePassed,
    Viewer,
    Wait,
    WaitNotPossible,
)
from engines.prices import MS_PER_SECOND, to_units

SetupT = TypeVar("SetupT", bound=Record)
ViewT = TypeVar("ViewT", bound=Record)


class Timed(NamedTuple):
    time_ms: int
    event: Event


class Market(ABC, Generic[SetupT, ViewT]):
    """An engine. Building one from a set-up that cannot be used raises `InputError`."""

    name: ClassVar[str]
    setup_type: ClassVar[type[Record]]
    command_types: ClassVar[tuple[type[Command], ...]]
    event_types: ClassVar[tuple[type[Event], ...]]
    expectation_type: ClassVar[type[Expectation]] = Expectation
    """The keys that a scenario of this market may have under `expect`."""

    def __init__(self, setup: SetupT) -> None:
        self.setup = setup
        self.now_ms = 0

    def apply(self, command: Command) -> list[Event]:
        """Carry out a command and return what happened. A refusal is the only event of its list."""
        if type(command) is Wait:
            return self._wait(command)
        return self._handle(command)

    @abstractmethod
    def next_timer_ms(self) -> int | None:
        """When the market next acts by itself, if it will."""

    @abstractmethod
    def view(self, viewer: Viewer = Audience.PUBLIC) -> ViewT:
        """An immutable picture of the market, holding only what `viewer` may see."""

    def reveal(self, event: Event, viewer: Viewer = Audience.PUBLIC) -> Event | None:
        """`event` with its secrets removed for `viewer`, or None if all of it is secret.

        A refusal is for whoever sent the command, which only the caller knows.
        """
        if viewer is Audience.REFEREE or isinstance(event, TimePassed):
            return event
        if isinstance(event, Refused):
            return None
        return self._redact(event, viewer)

    @abstractmethod
    def owner_of(self, order_id: str) -> str | None:
        """The trader who entered an id, also after it has filled or ended."""

    def report(self, history: Sequence[Timed]) -> dict[str, object]:
        """This market's own keys of a scenario's result, as JSON values."""
        return {}

    def outcome(self, history: Sequence[Timed]) -> dict[str, object]:
        """What the run gave for the `expect` keys that only this market can work out."""
        return {}

    @abstractmethod
    def _handle(self, command: Command) -> list[Event]:
        """Carry out any command but `Wait`. Another market's command raises TypeError."""

    @abstractmethod
    def _fire_timer(self) -> list[Event]:
        """Act on a timer that is due at `now_ms`, and clear or move it."""

    @abstractmethod
    def _redact(self, event: Event, viewer: Viewer) -> Event | None:
        """`reveal`, for a trader or the public."""

    def _wait(self, wait: Wait) -> list[Event]:
        span_ms = to_units(wait.seconds, MS_PER_SECOND)
        if span_ms is None or span_ms < 0:
            return [WaitNotPossible(None, wait.seconds)]
        end_ms = self.now_ms + span_ms
        told_ms = self.now_ms
        events: list[Event] = []
        while (due_ms := self.next_timer_ms()) is not None and due_ms <= end_ms:
            self.now_ms = max(due_ms, self.now_ms)
            fired = self._fire_timer()
            if fired and self.now_ms > told_ms:
                told_ms = self.now_ms
                events.append(TimePassed(told_ms))
            events += fired
        self.now_ms = end_ms
        if end_ms > told_ms:
            events.append(TimePassed(end_ms))
        return events


AnyMarket = Market[Any, Any]
"""For code that serves every market, and so cannot know the set-up or the view."""
