"""The quote, and the orders and indications that are open against it.

Every price in Primex is relative to the quote, so the engine compares *gains*: how much better
than the quote a price is for the customer. A gain runs from 0 to the spread on either side.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from heapq import merge
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from sortedcontainers import SortedDict

from engines.messages import Side
from engines.primex.commands import Match, Order
from engines.primex.events import Obstacle
from engines.primex.rules import CENT, TWO_CENT_CROWD_CENTS


class PublicQuote(NamedTuple):
    """The public quote, in the engine's unit. `side` is always the customer's."""

    bid: int
    bid_size: int
    ask: int
    ask_size: int

    @property
    def spread(self) -> int:
        return self.ask - self.bid

    def size(self, side: Side) -> int:
        return self.ask_size if side is Side.BUY else self.bid_size

    def price(self, side: Side, gain: int = 0) -> int:
        return self.ask - gain if side is Side.BUY else self.bid + gain

    def gain(self, side: Side, price: int) -> int:
        return self.ask - price if side is Side.BUY else price - self.bid

    def held(self, gain: int) -> int:
        """A gain capped at the spread, because no price may pass the opposite quote."""
        return min(gain, self.spread)


@dataclass(slots=True, eq=False, kw_only=True)
class Entry:
    """Anything that a trader has entered. A response is a bare `Entry`, since it never rests."""

    id: str
    trader: str
    side: Side
    left: int
    arrival: int


@dataclass(slots=True, eq=False, kw_only=True)
class Indication(Entry):
    offset: int | None  # cents; None for a go-along
    per_auction: int | None
    last_day: int

    def gain(self, quote: PublicQuote) -> int:
        return quote.held((self.offset or 0) * CENT)

    def price(self, quote: PublicQuote) -> int:
        return quote.price(self.side.opposite, self.gain(quote))


@dataclass(slots=True, eq=False, kw_only=True)
class Auction(Entry):
    """A customer's order, from its arrival to its end."""

    command: Order
    limit_gain: int = 0  # the least that its limit price allows; only 0-second orders have one
    crowd_traded: int = 0
    taken_by: dict[str, int] = field(default_factory=dict)
    label: str = ""
    ends_ms: int = 0

    @property
    def has_half_match(self) -> bool:
        return self.command.match in (Match.HALF, Match.BLOCK)

    @property
    def crowd_room(self) -> int:
        """The shares that the crowd may still take."""
        if self.has_half_match:
            return self.command.quantity // 2 - self.crowd_traded
        return self.left

    def available_from(self, indication: Indication) -> int:
        if indication.per_auction is None:
            return indication.left
        return min(indication.left, indication.per_auction - self.taken_by.get(indication.id, 0))

    def obstacle_to(self, gain: int) -> Obstacle | None:
        """The condition of this order, if any, that keeps the crowd from trading at `gain`."""
        if gain < self.limit_gain:
            return Obstacle.LIMIT
        if gain < self.command.min_improvement * CENT:
            return Obstacle.MIN_IMPROVEMENT
        if self.command.match is Match.TWO_CENT and gain < TWO_CENT_CROWD_CENTS * CENT:
            return Obstacle.TWO_CENT
        return None


class Book:
    """What is open. Each inner dict is keyed by id, and so keeps the oldest first."""

    def __init__(self) -> None:
        self.open: dict[str, Auction | Indication] = {}
        self.auctions: dict[str, Auction] = {}  # by label
        self._by_trader: dict[str, dict[str, Auction | Indication]] = {}
        self._by_end: SortedDict[tuple[int, int], Auction] = SortedDict()
        self._exposed: dict[Side, dict[str, Auction]] = {side: {} for side in Side}
        self._go_alongs: dict[Side, dict[str, Indication]] = {side: {} for side in Side}
        self._pris_by_offset: dict[Side, SortedDict[int, dict[str, Indication]]] = {
            side: SortedDict() for side in Side
        }

    def add(self, entry: Auction | Indication) -> None:
        self.open[entry.id] = entry
        self._by_trader.setdefault(entry.trader, {})[entry.id] = entry
        if isinstance(entry, Auction):
            self.auctions[entry.label] = entry
            self._exposed[entry.side][entry.id] = entry
            self._by_end[entry.ends_ms, entry.arrival] = entry
        elif entry.offset is None:
            self._go_alongs[entry.side][entry.id] = entry
        else:
            self._pris_by_offset[entry.side].setdefault(entry.offset, {})[entry.id] = entry

    def remove_spent(self, entries: Iterable[Auction | Indication]) -> None:
        for entry in entries:
            if not entry.left and entry.id in self.open:
                self._remove(entry)

    def entries_of(self, trader: str) -> dict[str, Auction | Indication]:
        return self._by_trader.get(trader, {})

    def auction_named(self, id_or_label: str) -> Auction | None:
        entry = self.auctions.get(id_or_label) or self.open.get(id_or_label)
        return entry if isinstance(entry, Auction) else None

    def next_to_end(self) -> Auction | None:
        return self._by_end.peekitem(0)[1] if self._by_end else None

    def exposed(self, side: Side) -> Iterable[Auction]:
        return self._exposed[side].values()

    def go_alongs(self, side: Side) -> Iterable[Indication]:
        return self._go_alongs[side].values()

    def pris(self, side: Side, quote: PublicQuote) -> Iterator[Indication]:
        """Best price first, then oldest. All that are held at the opposite quote rank as one."""
        levels = self._pris_by_offset[side]
        spread_cents = quote.spread // CENT
        held = [levels[offset].values() for offset in levels.irange(minimum=spread_cents)]
        inside = levels.irange(maximum=spread_cents - 1, reverse=True)
        return chain(
            merge(*held, key=attrgetter("arrival")),
            chain.from_iterable(levels[offset].values() for offset in inside),
        )

    def _remove(self, entry: Auction | Indication) -> None:
        del self.open[entry.id], self._by_trader[entry.trader][entry.id]
        if isinstance(entry, Auction):
            del self.auctions[entry.label], self._exposed[entry.side][entry.id]
            del self._by_end[entry.ends_ms, entry.arrival]
        elif entry.offset is None:
            del self._go_alongs[entry.side][entry.id]
        else:
            levels = self._pris_by_offset[entry.side]
            del levels[entry.offset][entry.id]
            if not levels[entry.offset]:
                del levels[entry.offset]
