"""Turns the robots' decisions into one market's commands. Each market's `lab.py` has an adapter."""

from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from decimal import Decimal
from typing import ClassVar, Final, NamedTuple

from engines.comparison.makers import Experience, Makers, Rung
from engines.comparison.world import PERIOD_SECONDS, Conditions, Need
from engines.market import AnyMarket
from engines.messages import Command, Event, Record, Refused, Side, TimePassed, Traded, Wait
from engines.prices import MS_PER_SECOND
from engines.scenario import Scenario

MAKERS: Final = "Makers"

Memory = defaultdict[str, Experience]
"""What each group of makers has learnt, by the group's name."""


class Fill(NamedTuple):
    """One trader's side of a trade. `bought` is negative for a sale, and `fee` is in ticks."""

    period: int
    time_ms: int
    trader: str
    bought: int
    price: float
    fee: float


class LabAdapter(ABC):
    """Places the robots' orders in one market, and records their fills.

    It is told neither the true value nor what the traders still mean to do.
    """

    engine: ClassVar[type[AnyMarket]]
    tick: ClassVar[Decimal]
    periods_between_trades: ClassVar[int] = 1

    def __init__(self, conditions: Conditions, memory: Memory, seed: str) -> None:
        self.conditions = conditions
        self.market = self.engine(self.setup())
        self.makers = Makers(MAKERS, 1.0, memory[MAKERS])
        self.groups = {MAKERS: self.makers}
        self.ladders: dict[Side, list[Rung]] = {}
        self.steps: list[Command] = []
        self.fills: list[Fill] = []
        self.traded: Counter[str] = Counter()
        self.period = 0
        self.owners: dict[str, str] = {}
        self.left: Counter[str] = Counter()
        """Unfilled shares, by order id."""
        self.shown: dict[str, tuple[str, Side]] = {}
        """The waiting orders that the makers can see, by trader."""

    @abstractmethod
    def setup(self) -> Record: ...

    @abstractmethod
    def post_quotes(self) -> None:
        """Put the makers' `ladders` on the market."""

    @abstractmethod
    def wait(self, need: Need, shares: int, price: int) -> None:
        """Offer `shares` at `price`, usually the midpoint, for this period. `shares` may be 0."""

    @abstractmethod
    def take(self, need: Need, shares: int, limit: int) -> None:
        """Trade as soon as the market allows, at the best prices up to a limit."""

    def withdraw(self, need: Need) -> None:
        self.shown.pop(need.name, None)

    def fee(self, trade: Traded, order_id: str) -> float:
        return 0.0

    def begin_period(self, period: int, news: float) -> None:
        self.period = period
        demand = sum(side.sign * self.left[order_id] for order_id, side in self.shown.values())
        for group in self.groups.values():
            group.begin_period(news, demand * self.conditions.leak_percent / 100)
        rungs = self.conditions.ladder_rungs
        self.ladders = {side: self.makers.ladder(side, rungs) for side in Side}
        self.post_quotes()

    def end_period(self) -> None:
        self.pause((self.period + 1) * PERIOD_SECONDS * MS_PER_SECOND - self.market.now_ms)

    def pause(self, span_ms: int) -> None:
        if span_ms > 0:
            self.send(Wait(Decimal(span_ms) / MS_PER_SECOND))

    def new_id(self, trader: str, shares: int) -> str:
        order_id = f"{trader.replace(' ', '').lower()}-{len(self.steps)}"
        self.owners[order_id] = trader
        self.left[order_id] = shares
        return order_id

    def send(self, command: Command) -> list[Event]:
        time_ms = self.market.now_ms
        self.steps.append(command)
        events = self.market.apply(command)
        for event in events:
            if isinstance(event, Traded):
                self._record(event, event.buy, event.quantity, time_ms)
                self._record(event, event.sell, -event.quantity, time_ms)
            elif isinstance(event, TimePassed):
                time_ms = event.now_ms
            elif isinstance(event, Refused):
                raise RuntimeError(f"a robot broke a rule: {command!r} gave {event!r}")
        return events

    def scenario(self, title: str) -> Scenario:
        return Scenario(self.engine.name, self.market.setup, tuple(self.steps), title)

    def _record(self, trade: Traded, order_id: str, bought: int, time_ms: int) -> None:
        trader, fee = self.owners[order_id], self.fee(trade, order_id)
        price = float(trade.price / self.tick)
        self.fills.append(Fill(self.period, time_ms, trader, bought, price, fee))
        self.left[order_id] -= trade.quantity
        self.traded[trader] += trade.quantity
        if group := self.groups.get(trader):
            group.note_trade(bought, fee)
