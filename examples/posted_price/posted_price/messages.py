"""The set-up, commands, events and view. Their names and fields are a stored format."""

from decimal import Decimal
from typing import Annotated

from msgspec import Meta

from engines.expectation import Expectation
from engines.messages import Command, Event, Name, Record, Refused, Traded

MAX_SHARES = 20

Quantity = Annotated[int, Meta(ge=1, le=MAX_SHARES)]


class Setup(Record, frozen=True):
    highest_price: Annotated[int, Meta(ge=1, le=999)] = 99


class Post(Command, frozen=True):
    """Offer shares at a price. It replaces the seller's earlier offer."""

    id: Name
    price: Decimal
    quantity: Quantity
    trader: Name | None = None


class Buy(Command, frozen=True):
    """Take shares from one offer, at its price."""

    id: Name
    offer: Name
    quantity: Quantity = 1
    trader: Name | None = None


class Posted(Event, frozen=True):
    id: str
    price: Decimal
    quantity: int


class Bought(Traded, frozen=True):
    cheapest: Decimal
    """The lowest price that was on offer at the time."""


class PriceNotAllowed(Refused, frozen=True):
    highest: Decimal


class NoSuchOffer(Refused, frozen=True):
    offer: str


class TooFewLeft(Refused, frozen=True):
    offer: str
    left: int


class Offer(Record, frozen=True):
    id: str
    trader: str
    """`HIDDEN` from everyone but the seller and the referee."""
    price: Decimal
    left: int
    sold: int = 0


class View(Record, frozen=True):
    offers: tuple[Offer, ...]
    """Each seller's latest offer, even if it has sold out."""

    @property
    def cheapest(self) -> Decimal | None:
        return min((offer.price for offer in self.offers if offer.left), default=None)


class Expected(Expectation, frozen=True):
    overpaid: Decimal | None = None
    """What buyers paid in all, above the cheapest price on offer at each purchase."""
