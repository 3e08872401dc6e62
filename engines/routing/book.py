"""The book of a PTS or of R-Cross: limit orders by price, then time."""

from bisect import bisect_left, insort
from collections import OrderedDict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from engines.arrowhead.grid import yen
from engines.messages import Event, Side
from engines.routing.events import AwayTrade, Expired, ExpiryCause, Placed
from engines.routing.ledger import Ledger, Ticket
from engines.routing.venues import Venue


class Take(NamedTuple):
    """Shares to take from the orders resting at one price, and the price that they trade at."""

    resting_price: int
    price: int
    quantity: int


@dataclass(slots=True)
class _Level:
    quantity: int = 0
    queue: OrderedDict[str, Ticket] = field(default_factory=OrderedDict)


class Book:
    def __init__(self, venue: Venue, ledger: Ledger) -> None:
        self.venue = venue
        self.last: int | None = None
        self.volume = 0
        self._ledger = ledger
        self._levels: dict[Side, dict[int, _Level]] = {side: {} for side in Side}
        self._prices: dict[Side, list[int]] = {side: [] for side in Side}  # ascending

    def levels(self, side: Side) -> Iterator[tuple[int, int]]:
        """Each price and the shares there, best first."""
        prices, levels = self._prices[side], self._levels[side]
        for price in reversed(prices) if side is Side.BUY else prices:
            yield price, levels[price].quantity

    def facing(self, side: Side, limit: int) -> Iterator[tuple[int, int]]:
        """The levels that an order with this side and limit could trade with."""
        for price, quantity in self.levels(side.opposite):
            if side.sign * (price - limit) > 0:
                return
            yield price, quantity

    def enter(self, ticket: Ticket) -> list[Event]:
        """Trade what crosses, except in R-Cross, and rest what is left."""
        limit = _limit(ticket)
        events: list[Event] = []
        while self.venue is not Venue.R_CROSS and ticket.left:
            price, offered = next(self.facing(ticket.side, limit), (0, 0))
            if not offered:
                break
            events += self.trade(ticket, Take(price, price, min(offered, ticket.left)))
        if not ticket.left:
            return events
        levels = self._levels[ticket.side]
        if limit not in levels:
            levels[limit] = _Level()
            insort(self._prices[ticket.side], limit)
        levels[limit].quantity += ticket.left
        levels[limit].queue[ticket.id] = ticket
        ticket.displayed = self.venue is not Venue.R_CROSS
        return [*events, Placed(ticket.id, self.venue, ticket.side, yen(limit), ticket.left)]

    def trade(self, taker: Ticket, take: Take) -> list[Event]:
        queue = self._levels[taker.side.opposite][take.resting_price].queue
        price, moved = yen(take.price), take.price != take.resting_price
        events: list[Event] = []
        wanted = take.quantity
        while wanted:
            maker = next(iter(queue.values()))
            shares = min(wanted, maker.left)
            wanted -= shares
            self.withdraw(maker, shares)
            buy, sell = (taker, maker) if taker.side is Side.BUY else (maker, taker)
            for party in (buy, sell):
                self._ledger.fill(party, self.venue, take.price, shares)
            events.append(AwayTrade(buy.id, sell.id, price, shares, self.venue, taker.side, moved))
        self.last = take.price
        self.volume += take.quantity
        return events

    def withdraw(self, ticket: Ticket, quantity: int) -> None:
        """Take an order's shares out of the book. Call before the ledger reduces them."""
        price, prices = _limit(ticket), self._prices[ticket.side]
        level = self._levels[ticket.side][price]
        level.quantity -= quantity
        if quantity == ticket.left:
            del level.queue[ticket.id]
        if not level.quantity:
            del self._levels[ticket.side][price], prices[bisect_left(prices, price)]

    def empty(self, cause: ExpiryCause) -> list[Event]:
        events: list[Event] = []
        for side in Side:
            for price, _quantity in self.levels(side):
                for ticket in self._levels[side][price].queue.values():
                    events.append(Expired(ticket.id, self.venue, ticket.left, cause))
                    self._ledger.reduce(ticket, ticket.left)
            self._levels[side].clear()
            self._prices[side].clear()
        return events


def _limit(ticket: Ticket) -> int:
    assert ticket.price is not None, "market orders never reach these books"
    return ticket.price
