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


class StartWave(Command, frozen=True):
    """Deal every seat a new cost. The last wave's clients leave."""

    number: int


class BringClients(Command, frozen=True):
    """Give each customer and PAMM this wave's client."""


class ShowAuctions(Command, frozen=True):
    """Move waiting auctions into the slots that have come free."""


class Reveal(Command, frozen=True):
    """Count an order in the public tally of which kinds knew the news."""

    order: Name


class CostDealt(Event, frozen=True):
    trader: str
    cents: int


class Revealed(Event, frozen=True):
    order: str
    is_large: bool
    is_professional: bool


class PastFairPrice(Refused, frozen=True):
    """The crowd may give at most `cents`, so that friends cannot hand each other more."""

    cents: int


class MustBeExposed(Refused, frozen=True):
    pass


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


COMMANDS: Final = (BreakNews, StartWave, BringClients, ShowAuctions, Reveal)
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
    CostDealt,
    Revealed,
    PastFairPrice,
    MustBeExposed,
)
