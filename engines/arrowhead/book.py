"""The order book: market orders first, then price, then each price's own queue."""

from bisect import bisect_left, insort
from collections import deque
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import takewhile

from engines.arrowhead.events import Priority
from engines.arrowhead.grid import yen_or_none
from engines.arrowhead.listing import Listing
from engines.arrowhead.orders import MARKET_RANK, Entry, Fill, Group, oldest_first, price_of
from engines.messages import Side

_SIMULTANEOUS = Priority.SIMULTANEOUS
_CLOSING = Priority.CLOSING


class Level:
    """The orders at one price: a simultaneous group, then a queue that ends with the orders for
    the close. A cancelled order stays in the queue, empty, until it reaches the front."""

    __slots__ = ("group", "price", "quantity", "queue")

    def __init__(self, rank: int) -> None:
        self.price: Decimal | None = yen_or_none(price_of(rank))
        self.quantity = 0
        self.group: Group | None = None
        self.queue: deque[Entry] = deque()

    def entries(self) -> list[Entry]:
        grouped = self.group.entries if self.group else ()
        return [entry for entry in (*grouped, *self.queue) if entry.left]

    def front(self) -> tuple[Entry, int]:
        """The next order to trade (any of a group), and the shares that rank with it."""
        if self.group and self.group.quantity:
            return self.group.entries[0], self.group.quantity
        while not self.queue[0].left:
            self.queue.popleft()
        return self.queue[0], self.queue[0].left


class BookSide:
    """The buys or the sells. Levels are keyed by rank, which `Entry` explains."""

    def __init__(self, side: Side, listing: Listing) -> None:
        self.side = side
        self.sign = side.sign
        self.levels: dict[int, Level] = {}
        self.ranks: list[int] = []  # ascending, so that the best level is the cheapest to drop
        self._listing = listing

    def add(self, entry: Entry, priority: Priority) -> Level:
        level = self.levels.get(entry.rank)
        if level is None:
            level = self.levels[entry.rank] = Level(entry.rank)
            insort(self.ranks, entry.rank)
        entry.priority = priority
        level.queue.append(entry)
        level.quantity += entry.left
        return level

    def reduce(self, entry: Entry, quantity: int) -> None:
        level = self.levels[entry.rank]
        if level.group and entry.priority is _SIMULTANEOUS:
            level.group.release(entry, quantity)
        entry.left -= quantity
        level.quantity -= quantity
        if not level.quantity:
            del self.levels[entry.rank]
            del self.ranks[bisect_left(self.ranks, entry.rank)]

    def take_best(self, quantity: int) -> list[Fill]:
        """Fill up to `quantity` shares from the best level."""
        level = self.levels[self.ranks[-1]]
        if quantity >= level.quantity:
            quantity = level.quantity
            del self.levels[self.ranks.pop()]
        level.quantity -= quantity
        fills: list[Fill] = []
        if level.group and (grouped := min(quantity, level.group.quantity)):
            fills = level.group.take(grouped)
            quantity -= grouped
        queue = level.queue
        while quantity:
            entry = queue[0]
            if entry.priority is _CLOSING:
                return fills + self._group(each for each in queue if each.left).take(quantity)
            shares = entry.left
            if shares > quantity:
                shares = quantity
            else:
                queue.popleft()
            if shares:
                entry.left -= shares
                quantity -= shares
                fills.append((entry, shares, False))
        return fills

    def take(self, quantity: int) -> list[Fill]:
        """Fill exactly `quantity` shares in order of priority."""
        fills = []
        while quantity:
            shares = min(quantity, self.levels[self.ranks[-1]].quantity)
            fills += self.take_best(shares)
            quantity -= shares
        return fills

    def recount(self) -> None:
        """Bring the levels up to date after orders were filled out of priority."""
        for level in self.levels.values():
            level.quantity = sum(entry.left for entry in level.entries())
        self.levels = {rank: level for rank, level in self.levels.items() if level.quantity}
        self.ranks = sorted(self.levels)

    def drop_time_priority(self) -> None:
        """Take away all time priority and forget the turns, as a break in trading does."""
        for level in self.levels.values():
            level.queue = deque(level.entries())
            level.group = None
            for entry in level.queue:
                if entry.priority is not _CLOSING:
                    entry.priority = _SIMULTANEOUS

    def form_groups(self) -> None:
        """Fix each price's simultaneous group, as the first trade does."""
        for level in self.levels.values():
            entries = level.entries()
            level.group = self._group(each for each in entries if each.priority is not _CLOSING)
            level.queue = deque(each for each in entries if each.priority is _CLOSING)

    def accepting(self, price: int) -> Iterator[Level]:
        """The levels that would trade at a price, best first."""
        least = price * self.sign
        ranks = takewhile(lambda rank: rank >= least, reversed(self.ranks))
        return (self.levels[rank] for rank in ranks)

    def quantity_at(self, price: int) -> int:
        return sum(level.quantity for level in self.accepting(price))

    def entries_at(self, price: int) -> list[Entry]:
        return oldest_first(entry for level in self.accepting(price) for entry in level.entries())

    @property
    def has_market_orders(self) -> bool:
        return MARKET_RANK in self.levels

    @property
    def best_limit(self) -> int | None:
        limits = self.ranks[-2:-1] if self.has_market_orders else self.ranks[-1:]
        return abs(limits[0]) if limits else None

    def _group(self, entries: Iterable[Entry]) -> Group:
        return Group(entries, self._listing.unit, graded=self._listing.rules.graded_dealing)


class Book:
    def __init__(self, listing: Listing) -> None:
        self.buys = BookSide(Side.BUY, listing)
        self.sells = BookSide(Side.SELL, listing)
        self.sides = {Side.BUY: self.buys, Side.SELL: self.sells}
        self.facing = {Side.BUY: self.sells, Side.SELL: self.buys}

    def entries(self) -> list[Entry]:
        """Every order in the book, in no useful order."""
        levels = (*self.buys.levels.values(), *self.sells.levels.values())
        return [entry for level in levels for entry in level.entries()]

    @property
    def is_crossed(self) -> bool:
        buys, sells = self.buys.ranks, self.sells.ranks
        return bool(buys and sells) and buys[-1] + sells[-1] >= 0
