"""An auction's scarce shares, dealt unit by unit to participants who rank equally."""

from collections import Counter, defaultdict

from engines import arrowhead as tse
from engines.messages import Side
from marketlab.kit.types import Context
from marketlab.markets.arrowhead.auction import Auction
from marketlab.markets.arrowhead.figures import figure

MAX_PARTICIPANTS = 8
MAX_UNITS_DRAWN = 24


def allocation(auction: Auction) -> Context | None:
    """None unless the auction dealt shares, all have been shown, and the orders may be seen."""
    book, held = auction.book, auction.held
    side = next((trade.dealt for trade in auction.trades if trade.dealt), None)
    if held is None or side is None:
        return None
    is_stop = held.method is tse.Method.STOP_ALLOCATION
    rivals = {
        order.id: order
        for order in book.orders
        if order.side is side
        and (order.price == held.price or (is_stop and order.price is None))
        and (is_stop or order.priority in (tse.Priority.SIMULTANEOUS, tse.Priority.CLOSING))
    }
    wanted: Counter[str] = Counter()
    for order in rivals.values():
        wanted[order.trader] += order.quantity // book.unit
    got: Counter[str] = Counter()
    for trade in auction.trades:
        if rival := rivals.get(trade.buy if side is Side.BUY else trade.sell):
            got[rival.trader] += trade.quantity // book.unit
    if len(wanted) < 2 or sum(trade.quantity for trade in auction.trades) < held.volume:
        return None

    turns: defaultdict[str, list[int]] = defaultdict(list)
    order_dealt = tse.allocation_order(book.rules, wanted, got.total(), stop_allocation=is_stop)
    # A deal that began in an earlier trade, or is very long, cannot be reproduced here.
    if Counter(order_dealt) != got:
        return None
    for number, name in enumerate(order_dealt, 1):
        turns[name].append(number)
    return {
        "side": side,
        "units": got.total(),
        "unit": figure(book.unit),
        "is_graded": book.rules == tse.Rules.BEFORE_ARROWHEAD,
        "is_stop": is_stop,
        "others": max(len(wanted) - MAX_PARTICIPANTS, 0),
        "rows": [
            {
                "name": name,
                "wanted": figure(units),
                "got": figure(got[name]),
                "turns": turns[name][:MAX_UNITS_DRAWN],
                "unfilled": range(min(units, MAX_UNITS_DRAWN) - got[name]),
                "more": figure(units - MAX_UNITS_DRAWN) if units > MAX_UNITS_DRAWN else "",
            }
            for name, units in wanted.most_common(MAX_PARTICIPANTS)
        ],
    }
