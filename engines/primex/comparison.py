"""The comparison's traders in Primex.

To wait is to be exposed for one auction, asking for the midpoint. To take is a 0-second auction
whose balance is routed to the public quote. Some of the makers do not quote: they follow the same
rule from their own experience, and leave hidden indications whenever it lets them match the quote.
"""

from decimal import Decimal
from typing import Final

from engines.comparison.desk import MAKERS, Desk, Memory
from engines.comparison.makers import Makers, Rung
from engines.comparison.world import BEAT_SECONDS, START_PRICE, Conditions, Need
from engines.messages import Cancel, Record, Side, Traded
from engines.primex.commands import Order, Pri, Quote
from engines.primex.events import Filled
from engines.primex.market import Primex
from engines.primex.rules import AWAY, SMALLEST_PRI_BY_OFFSET
from engines.primex.setup import Setup

CROWD: Final = "Hidden makers"
_PRI_SHARES: Final = 2 * max(SMALLEST_PRI_BY_OFFSET)


class AuctionDesk(Desk):
    engine = Primex
    tick = Decimal("0.01")

    def __init__(self, conditions: Conditions, memory: Memory, seed: str) -> None:
        super().__init__(conditions, memory, seed)
        hidden = conditions.hidden_percent / 100
        self.makers.capital = 1 - hidden
        if hidden:
            self.groups[CROWD] = Makers(CROWD, hidden, memory[CROWD])
        self.owners[AWAY] = MAKERS
        self._indications: dict[Side, Pri] = {}

    def setup(self) -> Record:
        return Setup((START_PRICE - 1) * self.tick, 100, (START_PRICE + 1) * self.tick, 100)

    def fee(self, trade: Traded, order_id: str) -> float:
        assert isinstance(trade, Filled)
        return float(trade.fee / self.tick) if trade.payer == order_id else 0.0

    def post_quotes(self) -> None:
        self._quote()
        for side in Side:
            self._indicate(side)

    def wait(self, need: Need, shares: int, price: int) -> None:
        self.shown.pop(need.name, None)
        to_price = need.side.sign * (self.ladders[need.side.opposite][0].price - price)
        # The midpoint may be a half cent here, so `price`, which is rounded, can be a cent off it.
        cents = to_price if to_price > (self._spread + 1) // 2 else self._spread // 2
        if shares and cents <= self._spread:
            order_id = self.new_id(need.name, shares)
            self.shown[need.name] = order_id, need.side
            terms = (order_id, need.side, shares)
            self.send(Order(*terms, seconds=BEAT_SECONDS, min_improvement=cents, trader=need.name))

    def take(self, need: Need, shares: int, limit: int) -> None:
        side, ladder = need.side, self.ladders[need.side.opposite]
        while shares and side.sign * (limit - self.ladders[side][0].price) >= 0:
            order_id, before = self.new_id(need.name, shares), self.traded[MAKERS]
            price, route = limit * self.tick, ladder[0].shares > 0
            self.send(Order(order_id, side, shares, price, route=route, trader=need.name))
            shares, routed = self.left[order_id], self.traded[MAKERS] - before
            if not routed:
                return
            # Primex does not use up the public quote, so the makers' ladder is walked here.
            ladder[0] = Rung(ladder[0].price, ladder[0].shares - routed)
            if not ladder[0].shares and len(ladder) > 1:
                del ladder[0]
            self._quote()
            if shares:
                self._indicate(side.opposite)

    @property
    def _spread(self) -> int:
        return self.ladders[Side.SELL][0].price - self.ladders[Side.BUY][0].price

    def _quote(self) -> None:
        (bid, bid_size), (ask, ask_size) = self.ladders[Side.BUY][0], self.ladders[Side.SELL][0]
        self.send(Quote(bid * self.tick, bid_size or 1, ask * self.tick, ask_size or 1))

    def _indicate(self, side: Side) -> None:
        if not (crowd := self.groups.get(CROWD)):
            return
        price, shares = crowd.ladder(side, 1)[0]
        offset = min(side.sign * (price - self.ladders[side][0].price), self._spread // 2)
        old = self._indications.get(side)
        if old and old.offset == offset and self.left[old.id] >= shares:
            return
        if old and self.left[self._indications.pop(side).id]:
            self.send(Cancel(old.id))
        if offset >= 0:
            pri_id = self.new_id(CROWD, _PRI_SHARES)
            self._indications[side] = Pri(pri_id, side, _PRI_SHARES, offset, shares, trader=CROWD)
            self.send(self._indications[side])


DESK: Final = AuctionDesk
