"""A run of an engine, as a problem's generator reads it."""

from collections.abc import Iterable
from functools import cached_property
from typing import TypeVar

from engines.messages import Command, Event, Record, Traded
from engines.scenario import Scenario, run
from marketlab.kit.narrator import AnyNarrator
from marketlab.kit.registry import market_named
from marketlab.kit.story import Line

EventT = TypeVar("EventT", bound=Event)


class Played:
    """A scenario and its events. The engine runs only when the events are first read."""

    def __init__(self, market: str, setup: Record, steps: Iterable[Command]) -> None:
        self.scenario = Scenario(market, setup, tuple(steps))
        self.words: AnyNarrator = market_named(market).words(setup)

    @cached_property
    def events(self) -> list[Event]:
        return [event for _time, event in run(self.scenario).history]

    def all(self, kind: type[EventT]) -> list[EventT]:
        return [event for event in self.events if isinstance(event, kind)]

    def filled(self, party: str) -> int:
        return sum(each.quantity for each in self.all(Traded) if party in (each.buy, each.sell))

    def then(self, *steps: Command) -> "Played":
        scenario = self.scenario
        return Played(scenario.market, scenario.setup, (*scenario.steps, *steps))

    def told(self, events: Iterable[Event]) -> list[Line]:
        """The engine's own account of these events."""
        return [Line(self.words.event(event), self.words.why(event)) for event in events]

    def account(self, *kinds: type[Event]) -> list[Line]:
        return self.told(event for event in self.events if isinstance(event, kinds))
