"""The comparison's traders in the fragmented market: the TSE's book, two PTS books and a router.

The makers have no more capital here. They move half of their best rung to the PTS venues, whose
finer ticks let them round their price less.
"""

from decimal import Decimal
from random import Random
from typing import Final

from engines.arrowhead import Start
from engines.arrowhead.lab import BookAdapter, Resting, Slot
from engines.comparison.adapter import MAKERS, Memory
from engines.comparison.makers import RUNG_SHARES
from engines.comparison.world import START_PRICE, YOU, Conditions, Need
from engines.messages import Command, Record, Side
from engines.routing.commands import Delay, Rest, Route, Setup
from engines.routing.engine import Routing
from engines.routing.venues import Venue

VENUES: Final = (Venue.CBOE_ALPHA, Venue.J_MARKET)
PTS_STEPS_PER_TICK: Final = 10
PTS_SHARES: Final = RUNG_SHARES[0] // 2 // len(VENUES)
MEDIAN_REACTION_MS: Final = 20
DAY_RANGE_TICKS: Final = 50


class RouterAdapter(BookAdapter):
    engine = Routing

    def __init__(self, conditions: Conditions, memory: Memory, seed: str) -> None:
        super().__init__(conditions, memory, seed)
        self._seed = seed
        if conditions.delay_ms:
            for venue in VENUES:
                self.send(Delay(venue, Decimal(conditions.delay_ms) / 1000))

    def setup(self) -> Record:
        base = Decimal(START_PRICE)
        high, low = base + DAY_RANGE_TICKS, base - DAY_RANGE_TICKS
        # The same commission would be due on the TSE alone, which is modelled without one.
        return Setup(base, phase=Start.CONTINUOUS, high=high, low=low, commission=Decimal(0))

    def is_stopped(self) -> bool:
        assert isinstance(self.market, Routing)
        return self.market.view().tse.quote is not None

    def post_side(self, side: Side) -> None:
        ladder = self.ladders[side]
        if ladder:
            ladder[0] = ladder[0]._replace(shares=ladder[0].shares - PTS_SHARES * len(VENUES))
        super().post_side(side)
        self._post_away(side)

    def limit_order(self, order: Resting, trader: str, slot: Slot, shares: int) -> Command:
        if slot and isinstance(venue := slot[1], Venue):
            return Rest(order.id, venue, order.side, shares, Decimal(str(order.price)), trader)
        return super().limit_order(order, trader, slot, shares)

    def sweep(self, order_id: str, need: Need, shares: int, limit: int) -> None:
        makers_before = self.traded[MAKERS]
        self.send(Route(order_id, need.side, shares, Decimal(limit), trader=need.name))
        if not (delay_ms := self.conditions.delay_ms) or not self.left[order_id]:
            return
        chance = Random(f"{self._seed}/reaction/{need.name}/{self.period}")
        reaction_ms = round(MEDIAN_REACTION_MS * chance.lognormvariate(0, 1))
        if self.traded[MAKERS] > makers_before and reaction_ms < delay_ms:
            # The TSE's part has traded with the makers, who reprice on the PTS venues before the
            # other parts arrive.
            self.pause(reaction_ms)
            self._post_away(need.side.opposite, refill=False)
            delay_ms -= reaction_ms
        self.pause(delay_ms)

    def _post_away(self, side: Side, *, refill: bool = True) -> None:
        price = self.makers.best(side, PTS_STEPS_PER_TICK)
        for venue in VENUES:
            old = self.resting.get((MAKERS, (side, venue)))
            shares = self.left[old.id] if old and not refill else PTS_SHARES
            self.keep(MAKERS, (side, venue), side, shares if self.ladders[side] else 0, price)


class UnroutedAdapter(RouterAdapter):
    """The same market, but your order goes straight to the TSE."""

    def sweep(self, order_id: str, need: Need, shares: int, limit: int) -> None:
        if need.name == YOU:
            BookAdapter.sweep(self, order_id, need, shares, limit)
        else:
            super().sweep(order_id, need, shares, limit)
