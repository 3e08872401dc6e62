"""Converts between a profile's regions and the grid on which it is drawn.

A grid has a row for each price and a column for each 1,000 shares, and holds tenths of priority.
"""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from typing import Final

import numpy as np

from engines.messages import Side
from engines.optimark.commands import Region
from engines.optimark.limits import LOT
from engines.optimark.surface import STANDING, Surface
from engines.optimark.ticks import from_tenths

COLUMN_SHARES: Final = 1_000


def regions_from_grid(
    side: Side, prices: Sequence[Decimal], rows: Sequence[Sequence[int]]
) -> tuple[Region, ...]:
    """The regions of a drawing, most aggressive price first. Paint carries on to better prices.

    A size between two columns gets the lower of their priorities, and one under 1,000 the first's.
    """
    regions: dict[tuple[int, int, int], Region] = {}
    painted: Sequence[int] = ()
    for price, row in sorted(zip(prices, rows, strict=True), key=lambda at: -side.sign * at[0]):
        painted = [max(cells) for cells in zip(painted or row, row, strict=True)]
        for stroke in _strokes(painted):
            if stroke not in regions:
                first, last, tenths = stroke
                smallest = LOT if first == 1 else first * COLUMN_SHARES
                regions[stroke] = Region(price, last * COLUMN_SHARES, smallest, from_tenths(tenths))
    return tuple(regions.values())


def grid_from_regions(
    side: Side,
    regions: Iterable[Region],
    prices: Sequence[Decimal],
    columns: int,
    *,
    traded: int = 0,
    cap: int | None = None,
) -> list[list[int]]:
    """The priorities of a profile that has traded `traded` shares, with a row for each price."""
    regions = tuple(regions)
    # Only the order of the prices matters, so their ranks can stand in for ticks.
    ladder = sorted({*prices, *(region.price for region in regions)})
    eagerness = {price: side.sign * rank for rank, price in enumerate(ladder)}
    surface = Surface.of(regions, cap, eagerness.__getitem__).after(traded // LOT)
    reach = surface.reach_at(np.arange(1, columns + 1) * (COLUMN_SHARES // LOT))[:STANDING]
    return [(reach >= eagerness[price]).sum(axis=0).tolist() for price in prices]


def _strokes(row: Sequence[int]) -> Iterator[tuple[int, int, int]]:
    """First column, last column and priority, for each widest stretch at or above a priority."""
    for tenths in sorted(set(row) - {0}, reverse=True):
        first = 1
        for high_enough, stretch in groupby(row, key=tenths.__le__):
            cells = list(stretch)
            if high_enough and tenths in cells:
                yield first, first + len(cells) - 1, tenths
            first += len(cells)
