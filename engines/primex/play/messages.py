"""The commands and events that the classroom game adds to Primex's. Journals store them."""

from decimal import Decimal
from typing import Final

from engines.messages import Command, Event, Name, Refused, Side


class BreakNews(Command, frozen=True):
    """Publish what the customer behind an informed order knew."""

    order: Name


class NewsBroke(Event, frozen=True):
    order: str
    change: Decimal


class NoIndicationsThisRound(Refused, frozen=True):
    pass


class NoMinimumsThisRound(Refused, frozen=True):
    pass


class AlreadyIndicating(Refused, frozen=True):
    pass


class PastPositionLimit(Refused, frozen=True):
    side: Side
    limit: int
    room: int


class PastShareOfAuction(Refused, frozen=True):
    limit: int
    room: int


class NotTheClientsOrder(Refused, frozen=True):
    """A client's order is on `side`, with no limit price and no routing."""

    side: Side


class MoreThanClientsWant(Refused, frozen=True):
    waiting: int


class OrderStillOpen(Refused, frozen=True):
    pass


class TooManyAuctions(Refused, frozen=True):
    limit: int


EVENTS: Final = (
    NewsBroke,
    NoIndicationsThisRound,
    NoMinimumsThisRound,
    AlreadyIndicating,
    PastPositionLimit,
    PastShareOfAuction,
    NotTheClientsOrder,
    MoreThanClientsWant,
    OrderStillOpen,
    TooManyAuctions,
)
