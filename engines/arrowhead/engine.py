"""The Tokyo Stock Exchange's market in one stock for one day."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import count

from engines.arrowhead.checks import EntryChecks
from engines.arrowhead.commands import (
    COMMAND_TYPES,
    PHASE_COMMANDS,
    Amend,
    Condition,
    Order,
    Setup,
    Start,
)
from engines.arrowhead.day import Day
from engines.arrowhead.events import (
    OWN_EVENTS,
    Amended,
    Phase,
    QuoteCause,
    QuoteKind,
    QuoteRenewed,
    QuoteShown,
)
from engines.arrowhead.grid import PriceGrid, yen, yen_or_none
from engines.arrowhead.itayose import Clearing
from engines.arrowhead.listing import Listing
from engines.arrowhead.matcher import Matcher
from engines.arrowhead.orders import MARKET_RANK, Entry, price_of
from engines.arrowhead.refusals import REFUSALS
from engines.arrowhead.view import (
    Indicative,
    OrdersByTrader,
    PriceBand,
    PriceLevel,
    PriceRange,
    Quote,
    View,
    depth_of,
    open_order,
    redact,
)
from engines.market import Market, Timed
from engines.messages import (
    COMMON_EVENTS,
    Audience,
    Cancel,
    Cancelled,
    Command,
    Event,
    NothingToCancel,
    Refused,
    Side,
    Viewer,
)
from engines.prices import MS_PER_SECOND, from_units, plain, to_seconds


class Arrowhead(Market[Setup, View]):
    """The engine. `view` copies the book; the other properties and queries are cheap."""

    name = "arrowhead"
    setup_type = Setup
    command_types = COMMAND_TYPES
    event_types = (*COMMON_EVENTS, *OWN_EVENTS, *REFUSALS)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._listing = Listing(setup)
        self._matcher = Matcher(self._listing, in_zaraba=setup.phase == Start.CONTINUOUS)
        self._day = Day(self._listing, self._matcher, setup.phase)
        self._checks = EntryChecks(self._listing, self._matcher, self._day)
        self._entries = self._day.entries
        self._by_trader = OrdersByTrader(self._entries)
        self._arrivals = count()

    @property
    def phase(self) -> Phase:
        return self._day.phase

    @property
    def in_zaraba(self) -> bool:
        """Whether an order trades on arrival: in session, with no Itayose, quote or pause."""
        return self._matcher.in_zaraba

    @property
    def quote(self) -> Quote | None:
        shown = self._matcher.quotes.shown
        if shown is None:
            return None
        return Quote(shown.kind, shown.side, yen(shown.price), self._matcher.quote_due_ms)

    @property
    def last(self) -> Decimal | None:
        return yen_or_none(self._matcher.tape.last)

    @property
    def high(self) -> Decimal | None:
        return yen_or_none(self._matcher.tape.high)

    @property
    def low(self) -> Decimal | None:
        return yen_or_none(self._matcher.tape.low)

    @property
    def limits(self) -> PriceRange:
        return PriceRange(yen(self._listing.lower), yen(self._listing.upper))

    @property
    def grid(self) -> PriceGrid:
        return self._listing.grid

    @property
    def next_base_price(self) -> Decimal | None:
        """Known once the day has closed."""
        return self._day.next_base

    def check(self, command: Order | Amend) -> Refused | None:
        """The refusal that this command would get now, if any."""
        if isinstance(command, Order):
            return self._checks.check_order(command)
        return self._checks.check_amendment(command)

    def best(self, side: Side) -> PriceLevel | None:
        """The best limit price among this side's orders, and the shares there."""
        orders = self._matcher.book.sides[side]
        price = orders.best_limit
        if price is None:
            return None
        return PriceLevel(yen(price), orders.levels[price * orders.sign].quantity)

    def remaining(self, order_id: str) -> int:
        """An order's open shares: 0 if it has ended or never was."""
        entry = self._entries.get(order_id)
        return entry.left if entry else 0

    def owner_of(self, order_id: str) -> str | None:
        entry = self._entries.get(order_id)
        return entry.trader if entry else None

    def next_timer_ms(self) -> int | None:
        return self._matcher.paused_until_ms or self._matcher.quote_due_ms

    def view(self, viewer: Viewer = Audience.PUBLIC) -> View:
        matcher, tape = self._matcher, self._matcher.tape
        return View(
            rules=self.setup.rules,
            unit=self.setup.unit,
            now_ms=self.now_ms,
            phase=self.phase,
            afternoon=self._day.afternoon,
            in_zaraba=self.in_zaraba,
            buys=depth_of(matcher.book.buys),
            sells=depth_of(matcher.book.sells),
            orders=tuple(map(open_order, self._entries_seen_by(viewer))),
            base_price=yen(self._listing.base),
            reference=yen(tape.reference),
            last=self.last,
            high=self.high,
            low=self.low,
            limits=self.limits,
            reach=PriceRange(yen(tape.floor), yen(tape.ceiling)),
            bands=self._bands() if self.phase is Phase.CONTINUOUS else (),
            quote=self.quote,
            paused_until_ms=matcher.paused_until_ms,
            indicative=self._indicative(),
            next_base_price=self.next_base_price,
        )

    def report(self, history: Sequence[Timed]) -> dict[str, object]:
        return {
            "quotes": [
                {"time": to_seconds(time_ms), "kind": kind, "side": side, "price": plain(price)}
                for time_ms, kind, side, price in _quotes(history)
            ]
        }

    def outcome(self, history: Sequence[Timed]) -> dict[str, object]:
        return {
            "quotes": tuple(
                (from_units(time_ms, MS_PER_SECOND), kind, side, Decimal(plain(price)))
                for time_ms, kind, side, price in _quotes(history)
            )
        }

    def _handle(self, command: Command) -> list[Event]:
        if type(command) is Order:
            return self._enter(command)
        if type(command) is Cancel:
            return self._cancel(command.id)
        if type(command) is Amend:
            return self._amend(command)
        if type(command) in PHASE_COMMANDS:
            return self._day.step(command, self.now_ms)
        raise TypeError(f"the Tokyo Stock Exchange has no command {command!r}")

    def _fire_timer(self) -> list[Event]:
        return self._matcher.fire_timer(self.now_ms)

    def _redact(self, event: Event, viewer: Viewer) -> Event | None:
        return redact(event, viewer, self._entries.__getitem__)

    def _enter(self, order: Order) -> list[Event]:
        if refusal := self._checks.check_order(order):
            return [refusal]
        orders, price = self._matcher.book.sides[order.side], order.price
        entry = self._entries[order.id] = Entry(
            order.id,
            order.trader or order.id,
            orders.side,
            MARKET_RANK if price is None else self._listing.known_prices[price] * orders.sign,
            order.quantity,
            order.condition and Condition(order.condition),
            next(self._arrivals),
        )
        if entry.condition:
            return self._day.place(entry, self.now_ms)
        return self._matcher.enter(entry, self.now_ms)

    def _cancel(self, order_id: str) -> list[Event]:
        entry = self._entries.get(order_id)
        if entry is None or not entry.left:
            return [NothingToCancel(order_id)]
        events: list[Event] = [Cancelled(order_id, entry.left)]
        self._matcher.reduce(entry, entry.left)
        return events if self._matcher.in_zaraba else events + self._matcher.review(self.now_ms)

    def _amend(self, amend: Amend) -> list[Event]:
        if refusal := self._checks.check_amendment(amend):
            return [refusal]
        entry = self._entries[amend.id]
        quantity = amend.quantity or entry.left
        rank = entry.rank
        if amend.price is not None:
            rank = self._listing.known_prices[amend.price] * entry.side.sign
        amended = Amended(entry.id, yen_or_none(price_of(rank)), quantity, rank == entry.rank)
        if amended.kept_priority:
            self._matcher.reduce(entry, entry.left - quantity)
            return [amended, *self._matcher.review(self.now_ms)]
        self._matcher.reduce(entry, entry.left)
        moved = self._entries[entry.id] = entry.moved(rank, quantity, next(self._arrivals))
        return [amended, *self._day.place(moved, self.now_ms)]

    def _entries_seen_by(self, viewer: Viewer) -> list[Entry]:
        if isinstance(viewer, str):
            return self._by_trader.open_entries(viewer)
        return self._day.open_entries() if viewer is Audience.REFEREE else []

    def _bands(self) -> tuple[PriceBand, ...]:
        return tuple(
            PriceBand(cause, yen(low), yen(high), None if cause is QuoteCause.ORDER_BAND else until)
            for cause, _centre, low, high, until in self._matcher.bands.in_force(
                self._matcher.tape.reference, self.now_ms
            )
        )

    def _indicative(self) -> Indicative | None:
        outcome = self._matcher.auctioneer.outcome()
        if isinstance(outcome, Clearing) and self._matcher.paused_until_ms is None:
            return Indicative(yen(outcome.price), outcome.volume)
        return None


def _quotes(history: Sequence[Timed]) -> Iterator[tuple[int, str, str, Decimal]]:
    """The time, kind, side and price of each quote that was shown or renewed."""
    for time_ms, event in history:
        if isinstance(event, QuoteShown | QuoteRenewed):
            kind = event.kind if isinstance(event, QuoteShown) else QuoteKind.SPECIAL
            yield time_ms, str(kind), str(event.side), event.price
