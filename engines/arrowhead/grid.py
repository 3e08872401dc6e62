"""Prices as whole tenths of a yen, and the ticks that they may fall on."""

from bisect import bisect_left
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import Final

from engines.prices import from_units

TENTHS_PER_YEN: Final = 10
LOWEST_PRICE: Final = 1 * TENTHS_PER_YEN


@lru_cache(maxsize=8192)
def yen(tenths: int) -> Decimal:
    return from_units(tenths, TENTHS_PER_YEN)


def yen_or_none(tenths: int | None) -> Decimal | None:
    return None if tenths is None else yen(tenths)


class PriceGrid:
    """A tick table. Its methods take and give tenths of a yen.

    Each row is a bound and the tick for prices up to and including it, both in yen. The last
    row's tick holds for every higher price, so its bound may be None.
    """

    def __init__(self, rows: Iterable[tuple[int | None, Decimal | int | str]]) -> None:
        table = list(rows)
        self._bounds = [bound * TENTHS_PER_YEN for bound, _tick in table[:-1] if bound]
        self._ticks = [int(Decimal(tick) * TENTHS_PER_YEN) for _bound, tick in table]

    def __contains__(self, price: int) -> bool:
        return price % self.tick_at(price) == 0

    def tick_at(self, price: int) -> int:
        return self._ticks[bisect_left(self._bounds, price)]

    def floor(self, price: int) -> int:
        """The highest tick at or below a price."""
        return price - price % self.tick_at(price)

    def ceiling(self, price: int) -> int:
        """The lowest tick at or above a price."""
        return price + -price % self.tick_at(price)

    def nearest(self, price: int) -> int:
        """The nearest tick, and of two the higher."""
        below, above = self.floor(price), self.ceiling(price)
        return below if price - below < above - price else above
