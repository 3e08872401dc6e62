"""Runs a scenario and gathers what happened."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from engines.market import AnyMarket, Timed
from engines.messages import Command, Event, Refused, TimePassed, Traded
from engines.prices import plain, to_seconds
from engines.scenario.model import Scenario


class Step(NamedTuple):
    """A command, when it was given, and the events that it gave."""

    time_ms: int
    command: Command
    events: list[Event]


def timed(steps: Iterable[Step]) -> Iterator[Timed]:
    """Every event of these steps, with the time at which it happened."""
    for time_ms, _command, events in steps:
        now_ms = time_ms
        for event in events:
            if isinstance(event, TimePassed):
                now_ms = event.now_ms
            yield Timed(now_ms, event)


@dataclass(frozen=True)
class Run:
    scenario: Scenario
    market: AnyMarket
    """The market after the last step. It accepts further commands."""
    steps: list[Step]

    @property
    def history(self) -> list[Timed]:
        return list(timed(self.steps))

    def result(self) -> dict[str, Any]:
        """The run as JSON values: `trades`, `rejected`, and the market's own keys."""
        history = self.history
        return {
            "trades": [_trade_row(at, event) for at, event in history if isinstance(event, Traded)],
            "rejected": [
                {"id": event.id, "reason": event.reason}
                for _at, event in history
                if isinstance(event, Refused)
            ],
            **self.market.report(history),
        }


def run(scenario: Scenario) -> Run:
    market = scenario.new_market()
    steps = [Step(market.now_ms, command, market.apply(command)) for command in scenario.steps]
    return Run(scenario, market, steps)


def _trade_row(time_ms: int, trade: Traded) -> dict[str, object]:
    row: dict[str, object] = {
        "time": to_seconds(time_ms),
        "price": plain(trade.price),
        "quantity": trade.quantity,
        "buy": trade.buy,
        "sell": trade.sell,
    }
    if trade.venue_name:
        row["venue"] = trade.venue_name
    return row
