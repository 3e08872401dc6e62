"""Ready-made profiles for what is left of an order. Students start from them; robots send them."""

from decimal import Decimal
from typing import NamedTuple

from engines.optimark import Region
from engines.optimark.limits import FULL_PRIORITY, LOT
from engines.optimark.play.settings import GRID_TICKS, Order, conceding
from engines.optimark.play.view import Seat
from engines.optimark.ticks import from_tenths

__all__ = ["Regions", "Seat", "Shapes"]  # Students' programs import `Seat` from here.

Regions = tuple[Region, ...]


class Shapes(NamedTuple):
    """Builds one seat's profiles. `ticks` is how far past the midpoint a profile will go."""

    seat: Seat

    @property
    def left(self) -> int:
        return Order.of(self.seat.brief).shares - self.seat.score.volume

    def limit(self, ticks: int) -> Regions:
        return (Region(self._price(ticks), self.left),)

    def all_or_none(self, ticks: int) -> Regions:
        return (Region(self._price(ticks), self.left, self.left),)

    def fading(self, ticks: int, as_far_as: int) -> Regions:
        """Priority 1 at `ticks`, and a lower priority at each worse price up to `as_far_as`."""
        steps = as_far_as - ticks + 1
        tenths = (FULL_PRIORITY * (steps - step) // steps for step in range(steps))
        return tuple(
            Region(self._price(ticks + step), self.left, LOT, from_tenths(priority))
            for step, priority in enumerate(tenths)
        )

    def _price(self, ticks: int) -> Decimal:
        on_grid = max(min(ticks, GRID_TICKS), -GRID_TICKS)
        return conceding(Order.of(self.seat.brief).side, self.seat.market.midpoint, on_grid)
