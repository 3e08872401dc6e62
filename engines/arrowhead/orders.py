"""Orders inside the engine, alone and in simultaneous groups."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property
from operator import attrgetter
from typing import Final, TypeAlias

import msgspec

from engines.arrowhead.commands import Condition
from engines.arrowhead.dealing import Rota
from engines.arrowhead.events import Priority
from engines.messages import Side

MARKET_RANK: Final = 1 << 59


class Entry(msgspec.Struct, eq=False, gc=False):
    """An accepted order. It is open while it has shares `left`.

    `rank` is larger the more eager the order: a buy's price, minus a sell's, or `MARKET_RANK`.
    So a buy and a sell cross when their ranks add up to zero or more.
    """

    id: str
    trader: str
    side: Side
    rank: int
    left: int
    condition: Condition | None
    arrival: int
    priority: Priority | None = None  # None while it is outside the book

    def moved(self, rank: int, left: int, arrival: int) -> "Entry":
        """The same order for another place in the book. The old entry stays behind, emptied."""
        return Entry(self.id, self.trader, self.side, rank, left, self.condition, arrival)


Fill: TypeAlias = tuple[Entry, int, bool]
"""An order, the shares that it got, and whether it got them by turn."""


def price_of(rank: int) -> int | None:
    return None if rank == MARKET_RANK else abs(rank)


def oldest_first(entries: Iterable[Entry]) -> list[Entry]:
    return sorted(entries, key=attrgetter("arrival"))


def fill_in_order(entries: Iterable[Entry], quantity: int) -> list[Fill]:
    fills = []
    for entry in entries:
        if shares := min(entry.left, quantity):
            entry.left -= shares
            quantity -= shares
            fills.append((entry, shares, False))
    return fills


class Group:
    """Simultaneous orders at one price, ranked by the sizes that they had when it was formed."""

    def __init__(self, entries: Iterable[Entry], unit: int, *, graded: bool) -> None:
        self.entries = oldest_first(entries)
        self.quantity = sum(entry.left for entry in self.entries)
        self._unit = unit
        self._graded = graded

    def take(self, quantity: int) -> list[Fill]:
        """Fill `quantity` shares, which are no more than the group has."""
        self.quantity -= quantity
        if not self.quantity:
            return fill_in_order(self.entries, quantity)
        return self._fill(self._rota.deal(quantity // self._unit))

    def take_pro_rata(self, quantity: int) -> list[Fill]:
        self.quantity -= quantity
        dealt: Counter[str] = Counter()
        for portions in self._rota.deal_pro_rata(quantity // self._unit):
            dealt.update(portions)
        return self._fill(dealt)

    def release(self, entry: Entry, quantity: int) -> None:
        """Call before an order shrinks other than by a fill."""
        self._rota.wanted[entry.trader] -= quantity // self._unit
        self.quantity -= quantity

    @cached_property
    def newest_first_by_trader(self) -> dict[str, list[Entry]]:
        by_trader: dict[str, list[Entry]] = {entry.trader: [] for entry in self.entries}
        for entry in reversed(self.entries):
            by_trader[entry.trader].append(entry)
        return by_trader

    @cached_property
    def _rota(self) -> Rota:
        # Most groups fill whole or not at all, so ranking waits for the first partial change.
        totals = {
            trader: sum(entry.left for entry in entries) // self._unit
            for trader, entries in self.newest_first_by_trader.items()
        }
        return Rota(totals, graded=self._graded)

    def _fill(self, dealt: Mapping[str, int]) -> list[Fill]:
        fills = []
        for trader, units in dealt.items():
            entries = self.newest_first_by_trader[trader]
            quantity = units * self._unit
            while quantity:
                entry = entries[-1]
                if shares := min(entry.left, quantity):
                    entry.left -= shares
                    quantity -= shares
                    fills.append((entry, shares, True))
                if not entry.left:
                    entries.pop()
        return fills
