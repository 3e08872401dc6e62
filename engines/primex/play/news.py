"""The orders whose secret is still to come out, and the tally of those whose secret has."""

from collections import Counter, deque
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Final

from engines.primex.play.clues import ALL_MARKS, Marks
from engines.primex.play.view import InformedOrder, Tally

REVEALED_KEPT: Final = 3


@dataclass
class PendingNews:
    """What an informed customer knows, and who has traded with them so far."""

    order: InformedOrder
    change: Decimal
    due_ms: int
    counterparties: Counter[str] = field(default_factory=Counter)
    by_stand_ins: Counter[str] = field(default_factory=Counter)
    """The part of those shares that a stand-in traded."""


@dataclass(frozen=True)
class MarkedOrder:
    marks: Marks
    is_informed: bool
    due_ms: int


class NewsDesk:
    def __init__(self) -> None:
        self.pending: dict[str, PendingNews] = {}
        self.marked: dict[str, MarkedOrder] = {}
        """Ordinary orders wait here as long as informed ones, so that the tally tells nothing."""
        self.unmasked: deque[InformedOrder] = deque(maxlen=REVEALED_KEPT)
        self.tallies: tuple[Tally, ...] = ()
        self._counts: Counter[tuple[Marks, bool]] = Counter()

    @property
    def last_due_ms(self) -> int:
        times = [each.due_ms for each in self.pending.values()]
        return max(times + [each.due_ms for each in self.marked.values()], default=0)

    def count(self, order: MarkedOrder) -> None:
        self._counts[order.marks, order.is_informed] += 1
        self.tallies = tuple(
            Tally(*marks, informed, informed + self._counts[marks, False])
            for marks in ALL_MARKS
            for informed in (self._counts[marks, True],)
        )
