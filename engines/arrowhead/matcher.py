"""Decides, after every change to the book, whether and how it trades.

The matcher is in one of these states:

- stopped: orders gather and nothing trades (before a session, in a halt, in pre-closing);
- awaiting an Itayose: a first trade, or one under or after a quote;
- paused: the three seconds between two prices of a sweep in 2009;
- Zaraba: none of those. Only here is the book sure to be uncrossed and free of market orders.
"""

from engines.arrowhead.auctions import Auctioneer
from engines.arrowhead.book import Book
from engines.arrowhead.commands import Condition
from engines.arrowhead.events import (
    AuctionHeld,
    LapseCause,
    Lapsed,
    Obstacle,
    Occasion,
    Priority,
    QuoteCause,
    QuoteEnd,
    Rested,
    SweepPaused,
)
from engines.arrowhead.grid import yen
from engines.arrowhead.itayose import Clearing, Stalemate, presses
from engines.arrowhead.listing import Listing
from engines.arrowhead.orders import Entry, oldest_first
from engines.arrowhead.quotes import Quotes, Shown
from engines.arrowhead.tape import Bands, Tape
from engines.arrowhead.zaraba import Breach, Jump, Pause, Stop, Zaraba
from engines.messages import Event, Side

_IOC = Condition.IOC
_TIME = Priority.TIME


class Matcher:
    """Owns the book, and sends each change to Zaraba, to an Itayose or to the quote on show."""

    def __init__(self, listing: Listing, *, in_zaraba: bool) -> None:
        self.book = Book(listing)
        self.tape = Tape(listing)
        self.bands = Bands(listing)
        self.quotes = Quotes(listing, self.book, self.tape)
        self.auctioneer = Auctioneer(listing, self.book, self.tape)
        self._zaraba = Zaraba(listing, self.book, self.tape, self.bands)
        self._listing = listing
        self._running = self.in_zaraba = in_zaraba
        self._first_trade = None if in_zaraba else Occasion.OPEN  # the one still to come, if any
        self.paused_until_ms: int | None = None
        self.collecting_for_close = False
        if in_zaraba:
            self.tape.record(listing.base)

    @property
    def awaits_opening(self) -> bool:
        return self._first_trade is Occasion.OPEN and not self.collecting_for_close

    @property
    def quote_due_ms(self) -> int | None:
        quote = self.quotes.shown
        return quote.due_ms if quote and self._running and not quote.stuck else None

    def enter(self, entry: Entry, now_ms: int) -> list[Event]:
        if not self.in_zaraba:
            return self._enter_outside_zaraba(entry, now_ms)
        events: list[Event] = []
        stop = None
        makers = self.book.facing[entry.side]
        if makers.ranks and makers.ranks[-1] + entry.rank >= 0:
            stop = self._zaraba.sweep(entry, makers, now_ms, events)
            if not entry.left:
                return events
        if entry.condition is _IOC:
            cause = LapseCause.PRICE_GUARD if stop else LapseCause.NOT_IMMEDIATE
            return [*events, self.lapse(entry, cause)]
        level = self.book.sides[entry.side].add(entry, _TIME)
        events.append(Rested(entry.id, entry.side, level.price, entry.left, _TIME))
        if stop or entry.rank > (self.tape.ceiling if makers.sign < 0 else -self.tape.floor):
            events += self._after_sweep(stop, now_ms)
        return events

    def reduce(self, entry: Entry, quantity: int) -> None:
        """Take shares off an order. Follow with `review`, once the whole change is made."""
        self.quotes.cushion -= quantity
        if entry.priority is None:
            entry.left -= quantity
        else:
            self.book.sides[entry.side].reduce(entry, quantity)

    def lapse(self, entry: Entry, cause: LapseCause) -> Lapsed:
        lapsed = Lapsed(entry.id, entry.left, cause)
        self.reduce(entry, entry.left)
        return lapsed

    def review(self, now_ms: int) -> list[Event]:
        """Act on a change to the book, other than an order arriving in Zaraba."""
        quote = self.quotes.shown
        if self.in_zaraba or self.paused_until_ms is not None or not (self._running or quote):
            return []
        if quote:
            self.quotes.restart_timer(now_ms)
            if self.quotes.cushion > 0:
                return []
        outcome = self.auctioneer.outcome()
        if clearing := self._tradable(outcome):
            return self._hold_itayose(clearing) if self._running else []
        if quote is None:
            return self._quote_if_pressed(outcome, now_ms)
        if presses(self.book, outcome, quote.side, quote.price, or_at=True):
            self.quotes.measure_cushion(quote)
            return []
        return self.quotes.withdraw(QuoteEnd.PRESSURE_GONE) + self.review(now_ms)

    def fire_timer(self, now_ms: int) -> list[Event]:
        if quote := self.quotes.shown:
            return self._quote_falls_due(quote, now_ms)
        events: list[Event] = []
        self.paused_until_ms = None
        self.in_zaraba = True
        stop = self._zaraba.uncross(now_ms, events)
        return events + self._after_sweep(stop, now_ms)

    def start(self, now_ms: int) -> list[Event]:
        """Look for the first trade of a session, or the first after a halt."""
        self._running = True
        outcome = self.auctioneer.outcome()
        if self._tradable(outcome):
            return self.review(now_ms)
        return [self.auctioneer.failure(self._occasion, outcome), *self.review(now_ms)]

    def stop(self) -> None:
        self._running = self.in_zaraba = False
        self.paused_until_ms = None
        self.quotes.cushion = 0
        self.bands.clear()

    def break_off(self, next_trade: Occasion, cause: QuoteEnd) -> list[Event]:
        """Stop until a new first trade, before which every order is simultaneous."""
        self.stop()
        # A halt while a first trade is still awaited finds the orders simultaneous already.
        if not (self._first_trade and next_trade is Occasion.RESUMPTION):
            self._first_trade = next_trade
            for orders in self.book.sides.values():
                orders.drop_time_priority()
        return self.quotes.withdraw(cause)

    def close(self, occasion: Occasion, *, halted: bool) -> list[Event]:
        if halted:
            return [self.auctioneer.failure(occasion, Stalemate(Obstacle.HALTED))]
        self._form_groups()
        events = self.auctioneer.close(occasion)
        if isinstance(events[0], AuctionHeld):
            events += self.quotes.withdraw(QuoteEnd.TRADED)
        return events

    @property
    def _occasion(self) -> Occasion:
        return self._first_trade or (Occasion.QUOTE if self.quotes.shown else Occasion.AFTER_QUOTE)

    def _enter_outside_zaraba(self, entry: Entry, now_ms: int) -> list[Event]:
        if self.collecting_for_close:
            priority = Priority.CLOSING
        else:
            priority = Priority.SIMULTANEOUS if self._first_trade else Priority.TIME
        level = self.book.sides[entry.side].add(entry, priority)
        self.quotes.cushion -= entry.left
        if entry.condition is not _IOC:
            rested = Rested(entry.id, entry.side, level.price, entry.left, priority)
            return [rested, *self.review(now_ms)]
        # An IOC order may set off an Itayose, but never raises or removes a quote by itself.
        clearing = self._tradable(self.auctioneer.outcome()) if self._running else None
        events = self._hold_itayose(clearing) if clearing else []
        if entry.left:
            events.append(self.lapse(entry, LapseCause.NOT_IMMEDIATE))
        return events

    def _tradable(self, outcome: Clearing | Stalemate) -> Clearing | None:
        """The outcome, if it lies within one interval and not beyond a quote on show."""
        if isinstance(outcome, Stalemate) or not self._within_interval(outcome.price):
            return None
        quote = self.quotes.shown
        return None if quote and presses(self.book, outcome, quote.side, quote.price) else outcome

    def _within_interval(self, price: int) -> bool:
        return self.tape.floor <= price <= self.tape.ceiling

    def _quote_falls_due(self, quote: Shown, now_ms: int) -> list[Event]:
        outcome = self.auctioneer.outcome()
        if isinstance(outcome, Clearing) and self._within_interval(outcome.price):
            return self._hold_itayose(outcome)
        return [self.quotes.renew(quote, now_ms)]

    def _hold_itayose(self, clearing: Clearing) -> list[Event]:
        occasion = self._occasion
        self._form_groups()
        events = self.auctioneer.hold(occasion, clearing) + self.quotes.withdraw(QuoteEnd.TRADED)
        if occasion is Occasion.OPEN:
            unfilled = (each for each in self.book.entries() if each.condition is Condition.ON_OPEN)
            events += [self.lapse(each, LapseCause.OPENING_OVER) for each in oldest_first(unfilled)]
        self.bands.note_itayose()
        self._first_trade = None
        self.in_zaraba = True
        return events

    def _form_groups(self) -> None:
        if self._first_trade:
            for orders in self.book.sides.values():
                orders.form_groups()

    def _after_sweep(self, stop: Stop | None, now_ms: int) -> list[Event]:
        match stop:
            case None:
                return self._quote_if_pressed(self.auctioneer.outcome(), now_ms)
            case Pause(price):
                self.in_zaraba = False
                self.paused_until_ms = now_ms + self._listing.rules.sweep_pause_ms
                return [SweepPaused(yen(self.tape.reference), yen(price), self.paused_until_ms)]
            case Jump(price):
                side = Side.BUY if price > self.tape.reference else Side.SELL
                shown = self.quotes.show_special(side, QuoteCause.JUMP, price, now_ms)
            case Breach(price, band):
                shown = self.quotes.show_sequential(band, price, now_ms)
                self.bands.hold(band, shown.due_ms)
        self.in_zaraba = False
        return [shown, *self.review(now_ms)]

    def _quote_if_pressed(self, outcome: Clearing | Stalemate, now_ms: int) -> list[Event]:
        for side, edge in ((Side.BUY, self.tape.ceiling), (Side.SELL, self.tape.floor)):
            if presses(self.book, outcome, side, edge):
                if isinstance(outcome, Clearing):
                    wanted: int | None = outcome.price
                else:
                    wanted = None if outcome.excess else self.book.sides[side].best_limit
                self.in_zaraba = False
                return [self.quotes.show_special(side, QuoteCause.PRESSURE, wanted, now_ms)]
        return []
