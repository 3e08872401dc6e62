"""Each customer's orders, measured against the TSE's best offer when they were sent."""

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal

from engines.messages import Event
from engines.routing import AwayTrade, PartMissed, Receipt, TseTrade, Venue
from engines.routing.play.offers import Estimate
from engines.routing.play.view import Execution, Leg


@dataclass
class Tally:
    """One customer's totals over all their orders. Amounts are yen."""

    orders: int = 0
    improvement: Decimal = Decimal(0)
    slippage: Decimal = Decimal(0)
    commission: Decimal = Decimal(0)
    latest: "_Order | None" = None


@dataclass
class _Order:
    tally: Tally
    benchmark: Decimal
    filled: Counter[Venue] = field(default_factory=Counter)
    missed: Counter[Venue] = field(default_factory=Counter)
    gain: Decimal = Decimal(0)
    commission: Decimal = Decimal(0)
    others: tuple[Estimate, ...] = ()

    def execution(self) -> Execution:
        used = (venue for venue in Venue if self.filled[venue] or self.missed[venue])
        legs = tuple(Leg(venue, self.filled[venue], self.missed[venue]) for venue in used)
        return Execution(self.benchmark, legs, self.gain, self.commission, self.others)


class Executions:
    """Keeps every customer's `Tally` up to date from the market's events."""

    def __init__(self) -> None:
        self._tallies: dict[str, Tally] = {}
        self._orders: dict[str, _Order] = {}

    def tally(self, trader: str) -> Tally:
        return self._tallies.get(trader) or Tally()

    def begin(
        self, trader: str, order_id: str, benchmark: Decimal, others: tuple[Estimate, ...]
    ) -> None:
        tally = self._tallies.setdefault(trader, Tally())
        tally.orders += 1
        tally.latest = self._orders[order_id] = _Order(tally, benchmark, others=others)

    def note(self, event: Event) -> None:
        match event:
            case TseTrade() | AwayTrade() if order := self._orders.get(event.buy):
                gain = (order.benchmark - event.price) * event.quantity
                order.filled[event.venue] += event.quantity
                order.gain += gain
                order.tally.improvement += max(gain, Decimal(0))
                order.tally.slippage += max(-gain, Decimal(0))
            case PartMissed() if order := self._orders.get(event.id):
                order.missed[event.venue] += event.quantity
            case Receipt() if order := self._orders.get(event.id):
                order.tally.commission += event.commission - order.commission
                order.commission = event.commission
