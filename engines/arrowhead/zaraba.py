"""Zaraba, continuous trading: the best buy and sell trade while they cross.

Before each trade, a guard checks its price and may stop the sweep: see `Stop`.
"""

from typing import NamedTuple, TypeAlias

from engines.arrowhead.book import Book, BookSide
from engines.arrowhead.events import Method, Pricing, Trade
from engines.arrowhead.grid import yen
from engines.arrowhead.listing import Listing
from engines.arrowhead.orders import MARKET_RANK, Entry, Fill
from engines.arrowhead.tape import Band, Bands, Tape
from engines.messages import Event, Side

# Looking up an enum member is slow enough to show in the cost of an order.
_BUY = Side.BUY
_ZARABA = Method.ZARABA
_OLDER_LIMIT = Pricing.OLDER_LIMIT


class Jump(NamedTuple):
    """The next trade lies more than one interval from the reference price."""

    price: int


class Breach(NamedTuple):
    """The next trade lies beyond a band."""

    price: int
    band: Band


class Pause(NamedTuple):
    """The next trade has another price than this sweep's last, in 2009."""

    price: int


Stop: TypeAlias = Jump | Breach | Pause


class Zaraba:
    """`sweep` and `uncross` append their trades to `events`, and return what stopped them."""

    def __init__(self, listing: Listing, book: Book, tape: Tape, bands: Bands) -> None:
        self._book = book
        self._tape = tape
        self._bands = bands
        self._pauses = listing.rules.sweep_pause_ms > 0

    def sweep(
        self, taker: Entry, makers: BookSide, now_ms: int, events: list[Event]
    ) -> Stop | None:
        """Trade an arriving order with an uncrossed book, which holds only limit orders."""
        arrival_reference = self._tape.reference
        ranks = makers.ranks
        swept = None
        while taker.left and ranks and ranks[-1] + taker.rank >= 0:
            price = abs(ranks[-1])
            if stop := self._guard(price, arrival_reference, swept, now_ms):
                return stop
            fills = makers.take_best(taker.left)
            taker.left -= self._record_trades(taker, fills, price, _OLDER_LIMIT, events)
            self._bands.note_zaraba_trade(price, now_ms)
            swept = price
        return None

    def uncross(self, now_ms: int, events: list[Event]) -> Stop | None:
        """Go on after a pause, during which any order may have joined either side."""
        book = self._book
        swept = None
        while book.is_crossed:
            fronts = (side.levels[side.ranks[-1]].front() for side in book.sides.values())
            (older, offered), (newer, wanted) = sorted(fronts, key=lambda front: front[0].arrival)
            price, pricing = self._price_between(older, newer)
            if stop := self._guard(price, self._tape.reference, swept, now_ms):
                return stop
            fills = book.sides[older.side].take_best(min(offered, wanted))
            book.sides[newer.side].reduce(
                newer, self._record_trades(newer, fills, price, pricing, events)
            )
            swept = price
        return None

    def _price_between(self, older: Entry, newer: Entry) -> tuple[int, Pricing]:
        if older.rank != MARKET_RANK:
            return abs(older.rank), Pricing.OLDER_LIMIT
        if newer.rank != MARKET_RANK:
            return abs(newer.rank), Pricing.NEWER_LIMIT
        return self._tape.reference, Pricing.REFERENCE

    def _guard(
        self, price: int, arrival_reference: int, swept: int | None, now_ms: int
    ) -> Stop | None:
        if not self._tape.floor <= price <= self._tape.ceiling:
            return Jump(price)
        if band := self._bands.broken_by(price, arrival_reference, now_ms):
            return Breach(price, band)
        if self._pauses and swept not in (None, price):
            return Pause(price)
        return None

    def _record_trades(
        self, taker: Entry, fills: list[Fill], price: int, pricing: Pricing, events: list[Event]
    ) -> int:
        """Report the fills of the taker's counterparties, and return their sum."""
        self._tape.record(price)
        shown, side, total = yen(price), taker.side, 0
        for maker, shares, by_turn in fills:
            buy, sell = (taker, maker) if side is _BUY else (maker, taker)
            dealt = maker.side if by_turn else None
            events.append(Trade(buy.id, sell.id, shown, shares, _ZARABA, pricing, side, dealt))
            total += shares
        return total
