"""How the comparison lab's traders use Primex.

A trader who can wait exposes an order for one auction, and asks for the midpoint. One who cannot
sends a 0-second order, whose balance is routed to the public quote. Some makers stay hidden: they
price as the others do, from their own past trades, and leave an indication for each of their prices
that is at least as good as the public quote.
"""

from decimal import Decimal
from typing import Final

from engines.comparison.adapter import MAKERS, LabAdapter, Memory
from engines.comparison.makers import Makers, Rung
from engines.comparison.world import PERIOD_SECONDS, START_PRICE, Conditions, Need
from engines.messages import Cancel, Record, Side, Traded
from engines.primex.commands import Order, Pri, Quote, Setup
from engines.primex.engine import Primex
from engines.primex.events import Filled
from engines.primex.rules import AWAY, SMALLEST_PRI_BY_OFFSET

CROWD: Final = "Hidden makers"
_SMALLEST_PRI: Final = max(SMALLEST_PRI_BY_OFFSET)


class AuctionAdapter(LabAdapter):
    engine = Primex
    tick = Decimal("0.01")

    def __init__(self, conditions: Conditions, memory: Memory, seed: str) -> None:
        super().__init__(conditions, memory, seed)
        hidden = conditions.hidden_percent / 100
        self.makers.capital = 1 - hidden
        if hidden:
            self.groups[CROWD] = Makers(CROWD, hidden, memory[CROWD])
        self.owners[AWAY] = MAKERS
        self._hidden: dict[Side, list[Rung]] = {side: [] for side in Side}
        self._indications: dict[Side, list[Pri]] = {side: [] for side in Side}
        self._exposed: dict[Need, int] = {}
        """The price that each waiting trader asked for in this period."""

    def setup(self) -> Record:
        return Setup((START_PRICE - 1) * self.tick, 100, (START_PRICE + 1) * self.tick, 100)

    def fee(self, trade: Traded, order_id: str) -> float:
        assert isinstance(trade, Filled)
        return float(trade.fee / self.tick) if trade.payer == order_id else 0.0

    def post_quotes(self) -> None:
        self._exposed.clear()
        self._quote()
        if crowd := self.groups.get(CROWD):
            for side in Side:
                self._hidden[side] = crowd.ladder(side, self.conditions.ladder_rungs)
                self._indicate(side)

    def wait(self, need: Need, shares: int, price: int) -> None:
        self.shown.pop(need.name, None)
        to_price = need.side.sign * (self.ladders[need.side.opposite][0].price - price)
        # The midpoint may be a half cent here, so `price`, which is rounded, can be a cent off it.
        cents = to_price if to_price > (self._spread + 1) // 2 else self._spread // 2
        if shares and cents <= self._spread:
            order_id = self.new_id(need.name, shares)
            self.shown[need.name], self._exposed[need] = (order_id, need.side), price
            basics = (order_id, need.side, shares)
            self._send(
                Order(*basics, seconds=PERIOD_SECONDS, min_improvement=cents, trader=need.name)
            )

    def take(self, need: Need, shares: int, limit: int) -> None:
        side, ladder = need.side, self.ladders[need.side.opposite]
        while shares and side.sign * (limit - self.ladders[side][0].price) >= 0:
            order_id, before = self.new_id(need.name, shares), self.traded[MAKERS]
            price, route = limit * self.tick, ladder[0].shares > 0
            self._send(Order(order_id, side, shares, price, route=route, trader=need.name))
            shares, routed = self.left[order_id], self.traded[MAKERS] - before
            if not routed:
                return
            # Primex does not use up the public quote, so the makers' ladder is walked here.
            _use_up(ladder, routed)
            if ladder[0].shares or len(ladder) == 1:
                self._quote()
            else:
                self._next_rung(side)

    @property
    def _spread(self) -> int:
        return self.ladders[Side.SELL][0].price - self.ladders[Side.BUY][0].price

    def _next_rung(self, taking: Side) -> None:
        """Move the quote to the makers' next price.

        Improvement is measured from the quote, so orders that wait for the midpoint are sent again.
        """
        waiting = [
            (need, order_id, price)
            for need, price in self._exposed.items()
            if need.side is taking
            and need.name in self.shown
            and self.left[order_id := self.shown[need.name][0]]
        ]
        for _need, order_id, _price in waiting:
            self.send(Cancel(order_id))
        ladder = self.ladders[taking.opposite]
        spent = ladder.pop(0)
        self._quote()
        self._indicate(taking.opposite)
        for need, order_id, price in waiting:
            self.wait(need, self.left[order_id], price + (ladder[0].price - spent.price) // 2)

    def _quote(self) -> None:
        (bid, bid_size), (ask, ask_size) = self.ladders[Side.BUY][0], self.ladders[Side.SELL][0]
        self.send(Quote(bid * self.tick, bid_size or 1, ask * self.tick, ask_size or 1))

    def _send(self, order: Order) -> None:
        before = self.traded[CROWD]
        self.send(order)
        if taken := self.traded[CROWD] - before:
            _use_up(self._hidden[order.side.opposite], taken)
            self._indicate(order.side.opposite)

    def _indicate(self, side: Side) -> None:
        """Bring the hidden makers' indications up to date.

        They may offer fewer shares than a PRI's smallest size, so each PRI is made large enough
        and capped per auction at the shares on offer.
        """
        quote, old = self.ladders[side][0].price, self._indications[side]
        wanted = [
            (min(offset, self._spread // 2), shares)
            for price, shares in self._hidden[side]
            if shares and (offset := side.sign * (price - quote)) >= 0
        ]
        is_untouched = all(self.left[pri.id] == pri.quantity for pri in old)
        if is_untouched and wanted == [(pri.offset, pri.per_auction) for pri in old]:
            return
        while old:
            if self.left[pri_id := old.pop().id]:
                self.send(Cancel(pri_id))
        for offset, shares in wanted:
            size = max(shares, _SMALLEST_PRI)
            old.append(Pri(self.new_id(CROWD, size), side, size, offset, shares, trader=CROWD))
            self.send(old[-1])


def _use_up(ladder: list[Rung], shares: int) -> None:
    for index, (price, offered) in enumerate(ladder):
        ladder[index] = Rung(price, max(offered - shares, 0))
        shares = max(shares - offered, 0)
