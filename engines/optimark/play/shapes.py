"""Ready-made profiles for what is left of an order. Students start from them; robots send them."""

from decimal import Decimal
from itertools import chain
from math import ceil
from typing import NamedTuple

from engines.messages import Side
from engines.optimark import Region
from engines.optimark.limits import FULL_PRIORITY, LOT
from engines.optimark.play.clients import ClientOrder
from engines.optimark.play.settings import GRID_TICKS, Order, conceding
from engines.optimark.play.view import Seat
from engines.optimark.ticks import from_tenths

__all__ = ["Regions", "Seat", "Shapes", "graded"]  # Programs import `Seat` from here.

Regions = tuple[Region, ...]


class Shapes(NamedTuple):
    """Builds one seat's profiles. `ticks` is how far past the midpoint a profile will go."""

    seat: Seat

    @property
    def left(self) -> int:
        return Order.of(self.seat.brief).shares - self.seat.score.volume

    @property
    def order(self) -> ClientOrder:
        """What is left of it."""
        order = ClientOrder.of(self.seat.brief)
        return order.after(order.shares - self.left)

    @property
    def limit_ticks(self) -> tuple[int, int]:
        """The last row of the grid that gains on the urgent part, and on the patient part."""
        if not self.seat.settings.new_orders:
            return self.seat.settings.limit_ticks, self.seat.settings.limit_ticks
        urgent, patient = map(_on_grid, self.order.limit_ticks(self.seat.market.midpoint))
        return urgent if self.order.urgent else patient, patient

    def ready_made(self) -> dict[str, Regions]:
        """The phone's buttons, in order. None of them tells one size from another."""
        limit, _patient = self.limit_ticks
        return {
            "all": self.limit(limit),
            "shade": self.limit(0),
            "fade": self.fading(min(-1, limit), limit),
            "block": self.all_or_none(min(1, limit)),
        }

    def limit(self, ticks: int, shares: int | None = None) -> Regions:
        return (Region(self._price(ticks), shares or self.left),)

    def gradient(self, ticks: int, shares: int | None = None) -> Regions:
        return gradient(self.order.side, self.seat.market.midpoint, ticks, shares or self.left)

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
        return conceding(Order.of(self.seat.brief).side, self.seat.market.midpoint, _on_grid(ticks))


def gradient(side: Side, midpoint: Decimal, ticks: int, shares: int) -> Regions:
    """One drag of the editor's Gradient, from the best price on the grid to `ticks`."""
    rows = _on_grid(ticks) + GRID_TICKS + 1
    return tuple(
        Region(
            conceding(side, midpoint, row - GRID_TICKS),
            shares,
            priority=from_tenths(ceil(FULL_PRIORITY * (rows - row) / rows)),
        )
        for row in range(rows)
    )


def graded(order: ClientOrder, midpoint: Decimal) -> Regions:
    """A gradient over each part of an order, as far as that part gains. No button draws this."""
    parts = zip(order.limit_ticks(midpoint), (order.urgent, order.shares), strict=True)
    regions = (gradient(order.side, midpoint, ticks, shares) for ticks, shares in parts if shares)
    return tuple(dict.fromkeys(chain(*regions)))


def _on_grid(ticks: int) -> int:
    return max(min(ticks, GRID_TICKS), -GRID_TICKS)
