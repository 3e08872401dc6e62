"""Puts the book back after each customer's order, so that the next one meets the same offers."""

from collections import Counter
from collections.abc import Container, Sequence
from decimal import Decimal

from engines.messages import Cancel, Command, Event, Side
from engines.routing import AwayTrade, Rest, TseTrade, Venue
from engines.routing.play.dealers import DEALER


class BookRepairs:
    """What is still to be done. Each repair is tried once, even if a stopped venue refuses it."""

    def __init__(self) -> None:
        self.leftovers: list[str] = []
        """Customers' orders that came to rest."""
        self._taken: Counter[tuple[Venue, Decimal]] = Counter()

    def commands(self) -> list[Command]:
        """Leftovers go first, or the restored offers would trade with them."""
        offers = (
            Rest("", venue, Side.SELL, shares, price, DEALER)
            for (venue, price), shares in self._taken.items()
        )
        return [*map(Cancel, self.leftovers), *offers]

    def note(self, command: Command, events: Sequence[Event], orders: Container[str]) -> None:
        """`orders` are the ids of the customers' orders."""
        match command:
            case Cancel(order_id) if order_id in self.leftovers:
                self.leftovers.remove(order_id)
            case Rest(venue=venue, price=price) if command.trader == DEALER:
                self._taken.pop((venue, price), None)
        for event in events:
            if isinstance(event, TseTrade | AwayTrade) and event.buy in orders:
                self._taken[event.venue, event.price] += event.quantity
