"""The prices, units and sizes that each venue accepts on one day. Prices are tenths of a yen."""

from decimal import Decimal
from functools import lru_cache
from math import ceil, floor
from typing import Final

from msgspec.structs import replace

from engines.arrowhead import (
    TENTHS_PER_YEN,
    Arrowhead,
    NotWholeUnits,
    OffTick,
    OutsideDailyLimits,
)
from engines.arrowhead.grid import yen
from engines.messages import Refused, Side
from engines.prices import to_units
from engines.routing.commands import Direct, Route, Setup
from engines.routing.venues import PTS_GRIDS, PTS_VENUES, Venue

_FINE_TICK_UNIT: Final = 10
_BILLION: Final = 1_000_000_000
_PTS_CAP_YEN: Final = 300_000_000


def tenths(price: Decimal) -> int:
    """For a price that is known to be on a tick."""
    return int(price * TENTHS_PER_YEN)


def tenths_or_none(price: Decimal | None) -> int | None:
    return None if price is None else tenths(price)


def cap_yen(order: Direct | Route) -> int:
    """The largest value that a customer's order may have."""
    if isinstance(order, Direct) and order.venue != Venue.TSE:
        return _PTS_CAP_YEN
    if order.margin_close or (order.side == Side.SELL and not order.margin):
        return (4 if isinstance(order, Route) else 9) * _BILLION
    return _BILLION


class VenueRules:
    """The daily limits, ticks and trading units that follow from one base price."""

    def __init__(self, setup: Setup, base_price: Decimal) -> None:
        tse = Arrowhead(replace(setup.tse, base_price=base_price))
        self.base_price = Decimal(base_price)
        self.limits = tse.limits
        self._unit = setup.unit
        self._tse_grid = tse.grid
        self._pts_grid = PTS_GRIDS[setup.ticks]

    def unit(self, venue: Venue, price: int) -> int:
        fine_tick = venue in PTS_VENUES and self._pts_grid.tick_at(price) < TENTHS_PER_YEN
        return max(self._unit, _FINE_TICK_UNIT) if fine_tick else self._unit

    def valued_at(self, price: Decimal | None) -> int:
        """A market order counts as one at the upper daily limit."""
        return tenths(self.limits.high if price is None else price)

    def check_price(self, order_id: str, venue: Venue, price: Decimal) -> Refused | None:
        if not self.limits.low <= price <= self.limits.high:
            return OutsideDailyLimits(order_id, Decimal(price), self.limits.low, self.limits.high)
        grid = self._pts_grid if venue in PTS_VENUES else self._tse_grid
        exact = to_units(price, TENTHS_PER_YEN)
        if exact is not None and exact in grid:
            return None
        below = grid.floor(floor(price * TENTHS_PER_YEN))
        above = grid.ceiling(ceil(price * TENTHS_PER_YEN))
        return OffTick(order_id, Decimal(price), yen(above - below), yen(below), yen(above))

    def check_quantity(
        self, order_id: str, venue: Venue, price: int, quantity: int
    ) -> Refused | None:
        unit = self.unit(venue, price)
        return NotWholeUnits(order_id, quantity, unit) if quantity <= 0 or quantity % unit else None


venue_rules_for = lru_cache(maxsize=64)(VenueRules)
