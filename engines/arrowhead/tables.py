"""The three rule sets as tables. Rows are in yen; look-ups take and give tenths of a yen."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Final

from engines.arrowhead.commands import Rules, Ticks
from engines.arrowhead.grid import TENTHS_PER_YEN, PriceGrid

SEQUENTIAL_QUOTE_MS: Final = 60_000
ANCHOR_MS: Final = 60_000
BAND_INTERVALS: Final = 2

_TICKS_2009 = PriceGrid(
    [(2_000, 1), (3_000, 5), (30_000, 10), (50_000, 50), (300_000, 100), (None, 1_000)]
)
_TICKS_2010 = PriceGrid(
    [
        (3_000, 1),
        (5_000, 5),
        (30_000, 10),
        (50_000, 50),
        (300_000, 100),
        (500_000, 500),
        (3_000_000, 1_000),
        (5_000_000, 5_000),
        (30_000_000, 10_000),
        (50_000_000, 50_000),
        (None, 100_000),
    ]
)
_SMALL_TICKS = PriceGrid(
    [
        (1_000, "0.1"),
        (3_000, "0.5"),
        (10_000, 1),
        (30_000, 5),
        (100_000, 10),
        (300_000, 50),
        (1_000_000, 100),
        (3_000_000, 500),
        (10_000_000, 1_000),
        (30_000_000, 5_000),
        (None, 10_000),
    ]
)


class Widths:
    """Rows of a bound, and the daily limit and renewal interval for prices below it. The last
    row holds for every higher price too."""

    def __init__(self, rows: Sequence[tuple[int, int, int]]) -> None:
        self._rows = rows
        self._bounds = [bound * TENTHS_PER_YEN for bound, _limit, _interval in rows[:-1]]

    def limit(self, base_price: int) -> int:
        return self._rows[bisect_right(self._bounds, base_price)][1] * TENTHS_PER_YEN

    def interval(self, reference: int) -> int:
        return self._rows[bisect_right(self._bounds, reference)][2] * TENTHS_PER_YEN


_WIDTHS_2009 = [
    (100, 30, 5),
    (200, 50, 5),
    (500, 80, 5),
    (1_000, 100, 10),
    (1_500, 200, 20),
    (2_000, 300, 30),
    (3_000, 400, 40),
    (5_000, 500, 50),
    (10_000, 1_000, 100),
    (20_000, 2_000, 200),
    (30_000, 3_000, 300),
    (50_000, 4_000, 400),
    (70_000, 5_000, 500),
    (100_000, 10_000, 1_000),
    (150_000, 20_000, 2_000),
    (200_000, 30_000, 3_000),
    (300_000, 40_000, 4_000),
    (500_000, 50_000, 5_000),
    (1_000_000, 100_000, 10_000),
]

# From 1,000 yen up, the rows of 2010 repeat at every power of ten.
_THOUSANDS_2010 = [
    (1_500, 300, 30),
    (2_000, 400, 40),
    (3_000, 500, 50),
    (5_000, 700, 70),
    (7_000, 1_000, 100),
    (10_000, 1_500, 150),
]
_LAST_BOUND_2010 = 70_000_000  # the row that starts at 50,000,000 never ends
_WIDTHS_2010 = [
    (100, 30, 5),
    (200, 50, 5),
    (500, 80, 8),
    (700, 100, 10),
    (1_000, 150, 15),
    *(
        (bound * scale, limit * scale, interval * scale)
        for scale in (1, 10, 100, 1_000, 10_000)
        for bound, limit, interval in _THOUSANDS_2010
        if bound * scale <= _LAST_BOUND_2010
    ),
]


@dataclass(frozen=True, slots=True)
class RuleSet:
    """Everything that differs between the years."""

    grids: Mapping[Ticks, PriceGrid]
    widths: Widths
    base_price_below_yen: int
    renewal_ms: int
    closing_intervals: int = 1
    sweep_pause_ms: int = 0
    order_band: bool = False
    anchor_band: bool = False
    needs_unit_on_other_side: bool = False  # Itayose's condition (d)
    graded_dealing: bool = False  # larger portions after five single units
    stop_needs_unit_each: bool = False
    preclosing: bool = False
    special_execution: bool = False
    ioc: bool = False


_ARROWHEAD = RuleSet(
    grids={Ticks.STANDARD: _TICKS_2010},
    widths=Widths(_WIDTHS_2010),
    base_price_below_yen=10**12,
    renewal_ms=300_000,
    order_band=True,
)
RULE_SETS: Final[Mapping[Rules, RuleSet]] = {
    Rules.BEFORE_ARROWHEAD: RuleSet(
        grids={Ticks.STANDARD: _TICKS_2009},
        widths=Widths(_WIDTHS_2009),
        base_price_below_yen=900_000,  # the published tables stop at 1,000,000
        renewal_ms=300_000,
        sweep_pause_ms=3_000,
        needs_unit_on_other_side=True,
        graded_dealing=True,
        stop_needs_unit_each=True,
    ),
    Rules.ARROWHEAD: _ARROWHEAD,
    Rules.TODAY: replace(
        _ARROWHEAD,
        grids={Ticks.STANDARD: _TICKS_2010, Ticks.SMALL: _SMALL_TICKS},
        renewal_ms=180_000,
        closing_intervals=2,
        anchor_band=True,
        preclosing=True,
        special_execution=True,
        ioc=True,
    ),
}
