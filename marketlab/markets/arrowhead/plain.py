"""The book for a beginner: each order by name in its queue, and no auctions or quotes."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from engines import arrowhead as tse
from engines.messages import Audience, Side
from marketlab.kit.types import Context
from marketlab.markets.arrowhead.figures import figure
from marketlab.markets.arrowhead.ladder import gaps
from marketlab.markets.arrowhead.mid_turn import TokyoMoment

ROWS = 9
TRADE_ROWS = 8


class QueuedOrder(NamedTuple):
    id: str
    shares: str
    has_traded: bool = False


def can_be_plain(moment: TokyoMoment, view: tse.View) -> bool:
    """A plain book has no way to show an auction, a quote or a nameless order."""
    is_held = view.quote or view.buys.market or view.sells.market
    return moment.viewer is Audience.REFEREE and view.in_zaraba and not is_held


def plain_book(
    moment: TokyoMoment, view: tse.View, prices: list[Decimal], fresh: Iterable[tse.Trade]
) -> Context:
    """`fresh` trades stay in sight, at the front of the queue that they have left."""
    events = [event for _time, event in moment.history]
    queues: defaultdict[tuple[Side, Decimal | None], list[QueuedOrder]] = defaultdict(list)
    for trade in fresh:
        if trade.aggressor:
            side = trade.aggressor.opposite
            name = trade.buy if side is Side.BUY else trade.sell
            queues[side, trade.price].append(QueuedOrder(name, figure(trade.quantity), True))
    joined = {event.id: at for at, event in enumerate(events) if isinstance(event, tse.Rested)}
    for order in sorted((o for o in view.orders if o.id in joined), key=lambda o: joined[o.id]):
        queues[order.side, order.price].append(QueuedOrder(order.id, figure(order.quantity)))
    bid, ask = (side.levels[0].price if side.levels else None for side in (view.buys, view.sells))
    trades = [event for event in events if isinstance(event, tse.Trade)]
    return {
        "rows": [
            {
                "price": figure(price),
                "sells": queues[Side.SELL, price],
                "buys": queues[Side.BUY, price],
                "is_bid": price == bid,
                "is_ask": price == ask,
                "follows_gap": gap,
            }
            for price, gap in zip(prices, gaps(moment.setup, prices), strict=True)
        ],
        "trades": [
            (trade.buy, trade.sell, figure(trade.quantity), figure(trade.price))
            for trade in trades[-TRADE_ROWS:]
        ],
    }
