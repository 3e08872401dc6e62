"""One side's ranked priority-1 coordinates, and the walk that fills an attractor from them."""

from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from engines.optimark.entry import Entry, Run


class Walk(NamedTuple):
    """What one pass down a queue gathered for an attractor: `found` lots in all."""

    found: int
    shares: dict[Entry, tuple[int, int]]
    """Each counterparty's lots and its reluctance for them, in the order that they joined."""


class Queue:
    def __init__(self, entries: Iterable[Entry]) -> None:
        self.runs = sorted(run for entry in entries for run in entry.runs)
        self._available_at: dict[int, int] = {}

    def attractors(self) -> Iterator[Run]:
        return (run for run in self.runs if not run.entry.is_quote)

    def walk(self, eagerness: int, lots: int) -> Walk:
        """Gather up to `lots` for an attractor at the price `eagerness`.

        Any target from `found` to `lots` would take and pass over the same coordinates. So
        `found` is the largest size up to `lots` that fills exactly, and one walk tries them all.
        """
        shares: dict[Entry, tuple[int, int]] = {}
        wanted = lots
        for reluctance, _conditional, _class, _time, minus_high, low, entry in self.runs:
            if reluctance > eagerness:
                break
            if low > lots:
                continue
            held = shares[entry][0] if entry in shares else 0
            if low <= held + wanted and held < -minus_high:
                size = min(-minus_high, held + wanted)
                shares[entry] = size, reluctance
                wanted -= size - held
                if not wanted:
                    break
        return Walk(lots - wanted, shares)

    def available(self, eagerness: int) -> int:
        """Every profile's largest size at that price, added up."""
        accepting = bisect_left(self.runs, (eagerness + 1,))
        if accepting not in self._available_at:
            largest: dict[Entry, int] = {}
            for run in self.runs[:accepting]:
                largest[run.entry] = max(largest.get(run.entry, 0), -run.minus_high)
            self._available_at[accepting] = sum(largest.values())
        return self._available_at[accepting]

    def trade(self, entry: Entry, lots: int) -> None:
        self._available_at.clear()
        for run in entry.runs:
            del self.runs[bisect_left(self.runs, run)]
        entry.trade(lots)
        for run in entry.runs:
            insort(self.runs, run)
