"""The dealers of a round without turns, as the host's commands for one second."""

from collections.abc import Iterator
from decimal import Decimal
from random import Random
from typing import Final

from engines.messages import Cancel, Command, Side
from engines.routing import OpenOrder, Rest, Status, Venue, View
from engines.routing.play.settings import BASE_PRICE, UNIT
from engines.routing.venues import AWAY_VENUES

DEALER: Final = "dealers"
HALF_SPREAD: Final = 2
CUSTOMERS_PER_DEALER: Final = 6
"""Quotes grow by one dealer's size for each this many customers, so that buying is no harder in
a large group than in a small one."""

_TSE_SIZES: Final = {Side.SELL: (400, 400, 400, 400, 400, 30_000), Side.BUY: (800, 800, 30_000)}
_MAX_DRIFT_YEN: Final = 50
_ROOM_FOR_LEVELS: Final = 10
_REQUOTE_CHANCE: Final = 0.2
_REFILL_CHANCE: Final = 0.7
_PTS_SAVING_TENTHS: Final = (-5, 30)
_PTS_UNITS: Final = (1, 5)
_DARK_SAVINGS: Final = (0, 0, 0, 1)
_DARK_UNITS: Final = (6, 12)


def quotes(view: View, value: Decimal, customers: int, chance: Random) -> Iterator[Command]:
    """`view` holds the dealers' own orders."""
    scale = -(-max(customers, 1) // CUSTOMERS_PER_DEALER)
    middle = middle_price(view, value)
    own = [order for order in view.orders if order.trader == DEALER]
    status = {each.venue: each.status for each in view.venues}
    if status[Venue.TSE] in (Status.OPEN, Status.HALTED):
        yield from _on_tse([order for order in own if order.venue is Venue.TSE], middle, scale)
    for venue in AWAY_VENUES:
        # Always drawn, so that one venue's outage leaves the others' quotes alone.
        luck, (saving, units) = chance.random(), _draw_offer(venue, chance)
        standing = [order.id for order in own if order.venue is venue]
        is_due = luck < (_REQUOTE_CHANCE if standing else _REFILL_CHANCE) or view.now_ms == 0
        if is_due and status[venue] is Status.OPEN:
            yield from map(Cancel, standing)
            price = middle + HALF_SPREAD - saving
            yield Rest("", venue, Side.SELL, units * UNIT * scale, price, DEALER)


def middle_price(view: View, value: Decimal) -> Decimal:
    """As near the value as trades can go without setting off a special quote, which would
    stop the TSE for much of a round."""
    value = min(max(value, BASE_PRICE - _MAX_DRIFT_YEN), BASE_PRICE + _MAX_DRIFT_YEN)
    low, high = view.tse.reach.low + _ROOM_FOR_LEVELS, view.tse.reach.high - _ROOM_FOR_LEVELS
    return Decimal(round(min(max(value, low), high)))


def _draw_offer(venue: Venue, chance: Random) -> tuple[Decimal, int]:
    """How many yen below the TSE's offer to sell, and how many trading units."""
    if venue is Venue.R_CROSS:
        return Decimal(chance.choice(_DARK_SAVINGS)), chance.randint(*_DARK_UNITS)
    return Decimal(chance.randint(*_PTS_SAVING_TENTHS)) / 10, chance.randint(*_PTS_UNITS)


def _on_tse(own: list[OpenOrder], middle: Decimal, scale: int) -> Iterator[Command]:
    """Cancels and tops up the dealers' TSE orders until they stand at `_TSE_SIZES` again."""
    lacking = {
        (side, middle - side.sign * (HALF_SPREAD + level)): size * scale
        for side, sizes in _TSE_SIZES.items()
        for level, size in enumerate(sizes)
    }
    for order in own:
        if order.price and order.quantity <= lacking.get((order.side, order.price), 0):
            lacking[order.side, order.price] -= order.quantity
        else:
            yield Cancel(order.id)
    for (side, price), shares in lacking.items():
        if shares:
            yield Rest("", Venue.TSE, side, shares, price, DEALER)
