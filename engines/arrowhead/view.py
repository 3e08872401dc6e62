"""What a party sees of the exchange: sizes at prices, and nobody's orders but their own."""

from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal
from itertools import islice

from msgspec.structs import replace

from engines.arrowhead.book import BookSide
from engines.arrowhead.commands import Condition, Rules
from engines.arrowhead.events import (
    Amended,
    HeldForClose,
    JoinedClose,
    Lapsed,
    Phase,
    Priority,
    QuoteCause,
    QuoteKind,
    Rested,
    Trade,
)
from engines.arrowhead.grid import yen_or_none
from engines.arrowhead.orders import MARKET_RANK, Entry, oldest_first, price_of
from engines.messages import HIDDEN, Cancelled, Event, Record, Side, Viewer


class PriceLevel(Record, frozen=True):
    price: Decimal
    quantity: int


class Depth(Record, frozen=True):
    """One side of the book: the shares in market orders, then the limit prices, best first."""

    market: int
    levels: tuple[PriceLevel, ...]


class OpenOrder(Record, frozen=True):
    """`priority` is None for an `on_close` order that still waits outside the book."""

    id: str
    trader: str
    side: Side
    price: Decimal | None
    quantity: int
    condition: Condition | None
    priority: Priority | None


class PriceRange(Record, frozen=True):
    low: Decimal
    high: Decimal


class PriceBand(Record, frozen=True):
    """`until_ms` is None for the band that an order arriving now would get."""

    cause: QuoteCause
    low: Decimal
    high: Decimal
    until_ms: int | None


class Quote(Record, frozen=True):
    """`due_ms` is None while no renewal could move it: at a cap, or in pre-closing."""

    kind: QuoteKind
    side: Side
    price: Decimal
    due_ms: int | None


class Indicative(Record, frozen=True):
    """What Itayose gives on the book as it stands, however far from the reference price."""

    price: Decimal
    volume: int


class View(Record, frozen=True):
    """`reach` lies one interval either side of `reference`. `orders` are oldest first."""

    rules: Rules
    unit: int
    now_ms: int
    phase: Phase
    afternoon: bool
    in_zaraba: bool
    buys: Depth
    sells: Depth
    orders: tuple[OpenOrder, ...]
    base_price: Decimal
    reference: Decimal
    last: Decimal | None
    high: Decimal | None
    low: Decimal | None
    limits: PriceRange
    reach: PriceRange
    bands: tuple[PriceBand, ...]
    quote: Quote | None
    paused_until_ms: int | None
    indicative: Indicative | None
    next_base_price: Decimal | None


class OrdersByTrader:
    """Finds a trader's open orders without reading everyone's. New orders are indexed only
    when someone asks, so that entering an order costs nothing extra."""

    def __init__(self, entries: dict[str, Entry]) -> None:
        self._entries = entries
        self._indexed = 0
        self._ids: defaultdict[str, list[str]] = defaultdict(list)

    def open_entries(self, trader: str) -> list[Entry]:
        for entry in islice(reversed(self._entries.values()), len(self._entries) - self._indexed):
            self._ids[entry.trader].append(entry.id)
        self._indexed = len(self._entries)
        ids = self._ids[trader] = [each for each in self._ids[trader] if self._entries[each].left]
        return oldest_first(self._entries[each] for each in ids)


def depth_of(orders: BookSide) -> Depth:
    market = orders.levels.get(MARKET_RANK)
    levels = (orders.levels[rank] for rank in reversed(orders.ranks))
    return Depth(
        market.quantity if market else 0,
        tuple(PriceLevel(level.price, level.quantity) for level in levels if level.price),
    )


def open_order(entry: Entry) -> OpenOrder:
    price = yen_or_none(price_of(entry.rank))
    return OpenOrder(
        entry.id, entry.trader, entry.side, price, entry.left, entry.condition, entry.priority
    )


def redact(event: Event, viewer: Viewer, entry_named: Callable[[str], Entry]) -> Event | None:
    """Hide others' ids, and drop events that would reveal the condition on their orders."""

    def shown(order_id: str) -> str:
        return order_id if entry_named(order_id).trader == viewer else HIDDEN

    match event:
        case Trade(buy, sell):
            return replace(event, buy=shown(buy), sell=shown(sell))
        case HeldForClose(order_id) | JoinedClose(order_id) | Lapsed(order_id):
            return event if shown(order_id) else None
        case Rested(order_id):
            return replace(event, id=shown(order_id))
        case Amended(order_id) | Cancelled(order_id) if not shown(order_id):
            on_close = entry_named(order_id).condition is Condition.ON_CLOSE
            return None if on_close else replace(event, id=HIDDEN)
    return event
