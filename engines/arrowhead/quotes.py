"""The special or sequential trade quote on show: how it appears, moves and ends."""

from typing import NamedTuple

from engines.arrowhead.book import Book
from engines.arrowhead.events import (
    QuoteCap,
    QuoteCause,
    QuoteEnd,
    QuoteHeld,
    QuoteKind,
    QuoteRenewed,
    QuoteShown,
    QuoteWithdrawn,
)
from engines.arrowhead.grid import yen, yen_or_none
from engines.arrowhead.listing import Listing
from engines.arrowhead.tables import SEQUENTIAL_QUOTE_MS
from engines.arrowhead.tape import Band, Tape
from engines.messages import Event, Side


class Shown(NamedTuple):
    """A quote that is `stuck` cannot move until the book changes, so it needs no timer."""

    kind: QuoteKind
    side: Side
    price: int
    due_ms: int
    stuck: bool = False


class Quotes:
    """Keeps the one quote that may be on show. The matcher decides when it appears and ends."""

    def __init__(self, listing: Listing, book: Book, tape: Tape) -> None:
        self.shown: Shown | None = None
        self.cushion = 0
        """How many shares can enter or leave the book before the quote must be checked again."""
        self._listing = listing
        self._book = book
        self._tape = tape
        self._renewal_ms = listing.rules.renewal_ms

    def show_special(
        self, side: Side, cause: QuoteCause, wanted: int | None, now_ms: int
    ) -> QuoteShown:
        origin = self._tape.reference
        price = self._listing.edge(origin, side)
        quote = Shown(QuoteKind.SPECIAL, side, price, now_ms + self._renewal_ms)
        return self._announce(quote, cause, origin, wanted)

    def show_sequential(self, band: Band, wanted: int, now_ms: int) -> QuoteShown:
        side, edge = (Side.BUY, band.high) if wanted > band.high else (Side.SELL, band.low)
        quote = Shown(QuoteKind.SEQUENTIAL, side, edge, now_ms + SEQUENTIAL_QUOTE_MS)
        return self._announce(quote, band.cause, band.centre, wanted)

    def renew(self, quote: Shown, now_ms: int) -> Event:
        price, cap = self._next_price(quote)
        due_ms = now_ms + self._renewal_ms
        if cap and price == quote.price and quote.kind is QuoteKind.SPECIAL:
            self.shown = quote._replace(due_ms=due_ms, stuck=True)
            return QuoteHeld(quote.side, yen(price), cap)
        self._show(Shown(QuoteKind.SPECIAL, quote.side, price, due_ms))
        return QuoteRenewed(quote.side, yen(price), yen(quote.price), quote.kind, due_ms, cap)

    def measure_cushion(self, quote: Shown) -> None:
        """The quote must stay while the shares priced beyond it exceed all the opposing shares that
        accept its price. Until that excess is used up, new orders need no Itayose."""
        beyond = self._book.sides[quote.side].quantity_at(quote.price + quote.side.sign)
        self.cushion = beyond - self._book.facing[quote.side].quantity_at(quote.price)

    def restart_timer(self, now_ms: int) -> None:
        """Restart a stuck quote's timer, due when it would have been had it never stopped."""
        quote = self.shown
        if quote and quote.stuck:
            due_ms = now_ms + self._renewal_ms - (now_ms - quote.due_ms) % self._renewal_ms
            self.shown = quote._replace(due_ms=due_ms, stuck=False)

    def withdraw(self, cause: QuoteEnd) -> list[Event]:
        quote, self.shown = self.shown, None
        return [QuoteWithdrawn(quote.kind, quote.side, yen(quote.price), cause)] if quote else []

    def _next_price(self, quote: Shown) -> tuple[int, QuoteCap | None]:
        price = self._listing.edge(quote.price, quote.side)
        orders = self._book.sides[quote.side]
        best = None if orders.has_market_orders else orders.best_limit
        if best is not None and (price - best) * quote.side.sign > 0:
            return best, QuoteCap.BEST_LIMIT
        return price, QuoteCap.DAILY_LIMIT if price == self._listing.limit(quote.side) else None

    def _announce(
        self, quote: Shown, cause: QuoteCause, origin: int, wanted: int | None
    ) -> QuoteShown:
        self._show(quote)
        kind, side, price, due_ms, _stuck = quote
        return QuoteShown(kind, side, yen(price), cause, yen(origin), yen_or_none(wanted), due_ms)

    def _show(self, quote: Shown) -> None:
        self.shown = quote
        self.cushion = 0
        self._tape.refer_to(quote.price)
