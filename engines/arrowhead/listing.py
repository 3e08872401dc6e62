"""One stock on one day: its rules, unit, ticks and daily limits."""

from decimal import Decimal
from math import ceil, floor

from engines.arrowhead.commands import Setup
from engines.arrowhead.grid import LOWEST_PRICE, TENTHS_PER_YEN, yen
from engines.arrowhead.refusals import OffTick, OutsideDailyLimits
from engines.arrowhead.tables import RULE_SETS
from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Refused, Side
from engines.prices import to_units


class Listing:
    """Prices are tenths of a yen. Raises `InputError` for a set-up that cannot be used."""

    def __init__(self, setup: Setup) -> None:
        self.rules = RULE_SETS[setup.rules]
        if setup.unit < 1:
            raise InputError(_("the trading unit must be at least 1 share"), "unit")
        if setup.ticks not in self.rules.grids:
            raise InputError(_("small ticks exist only under the rules of 2024"), "ticks")
        self.unit = setup.unit
        self.grid = self.rules.grids[setup.ticks]
        self.base = self._read_base(setup)
        width = self.rules.widths.limit(self.base)
        self.lower = self.grid.floor(max(self.base - width, LOWEST_PRICE))
        self.upper = self.grid.ceiling(self.base + width)
        # Both caches are bounded by the number of ticks between the daily limits.
        self.known_prices: dict[Decimal, int] = {}
        self._ranges: dict[tuple[int, int], tuple[int, int]] = {}

    def around(self, price: int, intervals: int = 1) -> tuple[int, int]:
        """The range from `intervals` renewal intervals below a price to as many above, moved
        outward to ticks and cut at the daily limits."""
        edges = self._ranges.get((price, intervals))
        if edges is None:
            width = intervals * self.rules.widths.interval(price)
            edges = self._ranges[price, intervals] = (
                self.grid.floor(max(price - width, self.lower)),
                self.grid.ceiling(min(price + width, self.upper)),
            )
        return edges

    def edge(self, price: int, side: Side, intervals: int = 1) -> int:
        """The end of `around` that this side pushes towards."""
        low, high = self.around(price, intervals)
        return high if side is Side.BUY else low

    def limit(self, side: Side) -> int:
        """The daily limit that this side pushes towards."""
        return self.upper if side is Side.BUY else self.lower

    def check_price(self, order_id: str, price: Decimal) -> Refused | None:
        """Why an order may not have this price. If it may, `known_prices` holds it afterwards."""
        if not yen(self.lower) <= price <= yen(self.upper):
            return OutsideDailyLimits(order_id, Decimal(price), yen(self.lower), yen(self.upper))
        tenths = to_units(price, TENTHS_PER_YEN)
        if tenths is None or tenths not in self.grid:
            below = self.grid.floor(floor(price * TENTHS_PER_YEN))
            above = self.grid.ceiling(ceil(price * TENTHS_PER_YEN))
            return OffTick(order_id, Decimal(price), yen(above - below), yen(below), yen(above))
        self.known_prices[price] = tenths
        return None

    def _read_base(self, setup: Setup) -> int:
        bound = self.rules.base_price_below_yen
        if not yen(LOWEST_PRICE) <= setup.base_price < bound:
            raise InputError(
                _("under the rules of %(year)s it must be at least 1 yen and below %(bound)s"),
                "base_price",
                year=setup.rules,
                bound=f"{bound:,}",
            )
        base = to_units(setup.base_price, TENTHS_PER_YEN)
        if base is None:
            raise InputError(_("no price is finer than 0.1 yen"), "base_price")
        return base
