"""Trades at a single price: Itayose, and the two fallbacks of the afternoon close."""

from collections.abc import Iterator
from decimal import Decimal

from engines.arrowhead.book import Book
from engines.arrowhead.events import (
    AuctionFailed,
    AuctionHeld,
    Method,
    Obstacle,
    Occasion,
    Pricing,
    Trade,
)
from engines.arrowhead.grid import yen
from engines.arrowhead.itayose import Clearing, Stalemate, itayose, presses
from engines.arrowhead.listing import Listing
from engines.arrowhead.orders import Fill, Group, fill_in_order
from engines.arrowhead.tape import Tape
from engines.messages import Event, Side


class Auctioneer:
    """Holds an auction on the book as it stands. The matcher decides when."""

    def __init__(self, listing: Listing, book: Book, tape: Tape) -> None:
        self._listing = listing
        self._book = book
        self._tape = tape

    def outcome(self) -> Clearing | Stalemate:
        """What Itayose gives now."""
        return itayose(self._book, self._listing, self._tape.reference)

    def hold(self, occasion: Occasion, clearing: Clearing) -> list[Event]:
        held = self._announce(occasion, Method.ITAYOSE, clearing.pricing, clearing.price)
        fills = {side: orders.take(clearing.volume) for side, orders in self._book.sides.items()}
        return self._record_trades(held, clearing.price, fills)

    def failure(
        self, occasion: Occasion, cause: Clearing | Stalemate, intervals: int = 1
    ) -> AuctionFailed:
        low, high = map(yen, self._listing.around(self._tape.reference, intervals))
        if isinstance(cause, Clearing):
            return AuctionFailed(occasion, Obstacle.OUT_OF_RANGE, low, high, yen(cause.price))
        return AuctionFailed(occasion, cause.obstacle, low, high)

    def close(self, occasion: Occasion) -> list[Event]:
        """The auction that ends a session. Its first event says whether it was held."""
        afternoon = occasion is Occasion.CLOSE
        intervals = self._listing.rules.closing_intervals if afternoon else 1
        low, high = self._listing.around(self._tape.reference, intervals)
        outcome = self.outcome()
        if isinstance(outcome, Clearing) and low <= outcome.price <= high:
            return self.hold(occasion, outcome)
        if afternoon:
            for side, edge in ((Side.BUY, high), (Side.SELL, low)):
                pressed = presses(self._book, outcome, side, edge, or_at=True)
                if pressed and (events := self._fall_back(side, edge)):
                    return events
        return [self.failure(occasion, outcome, intervals)]

    def _fall_back(self, pressed: Side, edge: int) -> list[Event]:
        """Close at the range's edge by stop allocation or special execution, if one applies."""
        wanted = self._book.sides[pressed].quantity_at(edge)
        offered = self._book.facing[pressed].quantity_at(edge)
        if edge == self._listing.limit(pressed) and wanted > offered > 0:
            return self._allocate_at_limit(pressed, edge, offered)
        if self._listing.rules.special_execution and wanted and offered:
            return self._execute_by_time(edge)
        return []

    def _allocate_at_limit(self, pressed: Side, limit: int, volume: int) -> list[Event]:
        rules, unit = self._listing.rules, self._listing.unit
        excess_side = self._book.sides[pressed]
        group = Group(excess_side.entries_at(limit), unit, graded=False)
        if rules.stop_needs_unit_each and volume < len(group.newest_first_by_trader) * unit:
            return [self.failure(Occasion.CLOSE, Stalemate(Obstacle.TOO_FEW_UNITS))]
        held = self._announce(Occasion.CLOSE, Method.STOP_ALLOCATION, Pricing.DAILY_LIMIT, limit)
        fills = {
            pressed: group.take_pro_rata(volume) if rules.graded_dealing else group.take(volume),
            pressed.opposite: self._book.facing[pressed].take(volume),
        }
        excess_side.recount()
        return self._record_trades(held, limit, fills)

    def _execute_by_time(self, edge: int) -> list[Event]:
        held = self._announce(Occasion.CLOSE, Method.SPECIAL_EXECUTION, Pricing.RANGE_EDGE, edge)
        fills = {}
        for side, orders in self._book.sides.items():
            fills[side] = fill_in_order(orders.entries_at(edge), held.volume)
            orders.recount()
        return self._record_trades(held, edge, fills)

    def _announce(
        self, occasion: Occasion, method: Method, pricing: Pricing, price: int
    ) -> AuctionHeld:
        demand, supply = self._book.buys.quantity_at(price), self._book.sells.quantity_at(price)
        reference = yen(self._tape.reference)
        return AuctionHeld(occasion, method, pricing, yen(price), demand, supply, reference)

    def _record_trades(
        self, held: AuctionHeld, price: int, fills: dict[Side, list[Fill]]
    ) -> list[Event]:
        self._tape.record(price)
        trades = _pair(fills[Side.BUY], fills[Side.SELL], held.price, held.method, held.pricing)
        return [held, *trades]


def _pair(
    buys: list[Fill], sells: list[Fill], price: Decimal, method: Method, pricing: Pricing
) -> Iterator[Trade]:
    """Pairs buyers' fills with sellers' into trades. Both lists hold the same number of shares."""
    sellers = iter(sells)
    unsold = 0
    for buy, unbought, buy_dealt in buys:
        while unbought:
            if not unsold:
                sell, unsold, sell_dealt = next(sellers)
            shares = min(unbought, unsold)
            unbought -= shares
            unsold -= shares
            dealt = buy.side if buy_dealt else sell.side if sell_dealt else None
            yield Trade(buy.id, sell.id, price, shares, method, pricing, None, dealt)
