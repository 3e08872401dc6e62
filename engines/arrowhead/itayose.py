"""Itayose, the call auction: the price at which a book clears, and which way it presses.

Pair off the most eager buys and sells while they cross. A price is valid exactly when every
paired order accepts it and no unpaired order is more eager than it. So the valid prices are one
run of ticks, fixed by four levels: the last paired and the first unpaired on each side. Nothing
rests strictly inside that run, so under condition (d) only its two ends can be valid.
"""

from typing import NamedTuple

from engines.arrowhead.book import Book
from engines.arrowhead.events import Obstacle, Pricing
from engines.arrowhead.listing import Listing
from engines.arrowhead.orders import MARKET_RANK
from engines.messages import Side

_NO_ORDER = -2 * MARKET_RANK  # a rank that not even a market order crosses


class Clearing(NamedTuple):
    price: int
    volume: int
    pricing: Pricing


class Stalemate(NamedTuple):
    """No valid price. `excess` is the side whose market orders exceed the whole other side."""

    obstacle: Obstacle
    excess: Side | None = None


def itayose(book: Book, listing: Listing, reference: int) -> Clearing | Stalemate:
    volume, paired_buy, paired_sell, next_buy, next_sell = _pair_off(book)
    if MARKET_RANK in (next_buy, next_sell):
        excess = Side.BUY if next_buy == MARKET_RANK else Side.SELL
        return Stalemate(Obstacle.MARKET_ORDERS_UNFILLED, excess)
    if not volume:
        return Stalemate(Obstacle.NO_CROSS)
    low = max(-paired_sell, next_buy, listing.lower)
    high = min(paired_buy, -next_sell, listing.upper)
    if listing.rules.needs_unit_on_other_side:
        valid = [
            price
            for price in {low, high}
            if price == -paired_sell != next_buy or price == paired_buy != -next_sell
        ]
        if not valid:
            return Stalemate(Obstacle.NO_UNIT_FOR_OTHER_SIDE)
        price = min(valid, key=lambda price: (abs(price - reference), -price))
        several = len(valid) > 1
    else:
        price = listing.grid.nearest(min(max(reference, low), high))
        several = low < high
    return Clearing(price, volume, Pricing.NEAREST_REFERENCE if several else Pricing.ONLY_VALID)


def presses(
    book: Book, outcome: Clearing | Stalemate, side: Side, price: int, *, or_at: bool = False
) -> bool:
    """Whether the book presses beyond a price in this side's direction. With `or_at`, a best
    limit order at that very price is enough."""
    if isinstance(outcome, Clearing):
        return (outcome.price - price) * side.sign > 0
    if outcome.excess:
        return outcome.excess is side
    best = book.sides[side].best_limit
    return best is not None and ((best - price) * side.sign > 0 or (or_at and best == price))


def _pair_off(book: Book) -> tuple[int, int, int, int, int]:
    """The volume, then the ranks of the last paired buy and sell and of the first unpaired."""
    buy_levels, sell_levels = book.buys.levels, book.sells.levels
    buys, sells = reversed(book.buys.ranks), reversed(book.sells.ranks)
    buy, sell = next(buys, _NO_ORDER), next(sells, _NO_ORDER)
    paired_buy = paired_sell = _NO_ORDER
    bought = sold = volume = 0  # the first two count only levels that are used up
    while buy + sell >= 0:
        paired_buy, paired_sell = buy, sell
        demand = bought + buy_levels[buy].quantity
        supply = sold + sell_levels[sell].quantity
        if demand <= supply:
            volume = bought = demand
            buy = next(buys, _NO_ORDER)
        if supply <= demand:
            volume = sold = supply
            sell = next(sells, _NO_ORDER)
    return volume, paired_buy, paired_sell, buy, sell
