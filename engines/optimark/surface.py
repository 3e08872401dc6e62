"""A profile's priority at every coordinate, stored without listing the coordinates.

Priority never rises as the price gets worse for the owner. So it is enough to know, for each size
and each *level* of priority, the *reach*: the most aggressive price (as eagerness) at which the
size has at least that priority. Reach changes only where a region starts or ends, so sizes are
grouped into *spans*, and the cost depends on neither the tick nor the number of shares.

Levels 0 to 9 are the priorities 0.1 to 1. Standing behaves as one more level above them.
"""

from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from engines.optimark.commands import Region
from engines.optimark.limits import FULL_PRIORITY, LOT, MAX_SHARES
from engines.optimark.ticks import to_tenths

Integers: TypeAlias = NDArray[np.int64]

FULL: Final = FULL_PRIORITY - 1
STANDING: Final = FULL + 1
NOWHERE: Final = -(2**60)
"""The reach of a size that no price makes acceptable."""


class Surface:
    __slots__ = ("reach", "starts")

    def __init__(self, starts: Integers, reach: Integers) -> None:
        """`starts` has each span's first size in lots, from 1; `reach` has a row a priority.

        The last span has no end, and reaches nowhere.
        """
        differs = np.ones(len(starts), dtype=np.bool_)
        differs[1:] = (reach[:, 1:] != reach[:, :-1]).any(axis=0)
        reach = reach[:, differs]
        self.starts: Integers = starts[differs]
        self.reach: Integers = np.vstack((reach, np.minimum.accumulate(reach[FULL])))

    @classmethod
    def of(
        cls, regions: Iterable[Region], cap: int | None, eagerness: Callable[[Decimal], int]
    ) -> "Surface":
        most = MAX_SHARES if cap is None else cap
        blocks = sorted(
            (eagerness(each.price), tenths, each.min // LOT, min(each.max, most) // LOT + 1)
            for each in regions
            if (tenths := to_tenths(each.priority)) and each.min <= most
        )
        starts = sorted({1, *(edge for block in blocks for edge in block[2:])})
        span_at = {start: span for span, start in enumerate(starts)}
        reach = np.full((FULL_PRIORITY, len(starts)), NOWHERE, dtype=np.int64)
        for block_reach, tenths, start, stop in blocks:
            reach[:tenths, span_at[start] : span_at[stop]] = block_reach
        return cls(np.array(starts, dtype=np.int64), reach)

    @property
    def largest(self) -> int:
        """The largest size with any priority, in lots."""
        return int(self.starts[-1]) - 1

    def reach_at(self, sizes: Integers) -> Integers:
        """A row a level and a column for each of `sizes`."""
        return self.reach.take(self._spans(sizes), axis=1)

    def after(self, traded: int) -> "Surface":
        """What is left: each size gets the lowest priority from itself to itself plus `traded`."""
        starts = np.union1d(self.starts, np.maximum(self.starts - traded, 1))
        windows = np.column_stack((self._spans(starts), self._spans(starts + traded) + 1))
        # reduceat needs a column at the end of the last window, and also reduces the gaps.
        padded = np.hstack((self.reach[:STANDING], self.reach[:STANDING, -1:]))
        return Surface(starts, np.minimum.reduceat(padded, windows.ravel(), axis=1)[:, ::2])

    def _spans(self, sizes: Integers) -> NDArray[np.intp]:
        return self.starts.searchsorted(sizes, side="right") - 1
