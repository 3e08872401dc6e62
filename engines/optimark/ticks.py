"""Converts between the decimals in messages and the engine's whole ticks and tenths."""

from decimal import Decimal

from engines.messages import Side
from engines.optimark.limits import FULL_PRIORITY
from engines.prices import from_units, plain


class Ticks:
    """Prices as *eagerness*: ticks for a buyer, minus ticks for a seller.

    More is more aggressive on either side, and two sides agree when theirs add up to 0 or more.
    """

    def __init__(self, tick: Decimal) -> None:
        self.tick = Decimal(tick)

    def eagerness(self, side: Side, price: Decimal) -> int:
        return side.sign * int(price // self.tick)

    def price(self, eagerness: int) -> Decimal:
        return Decimal(plain(abs(eagerness) * self.tick))


def to_tenths(priority: Decimal) -> int:
    return int(priority * FULL_PRIORITY)


def from_tenths(tenths: int) -> Decimal:
    return from_units(tenths, FULL_PRIORITY)
