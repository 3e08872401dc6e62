"""Primex's set-up and commands. Where `trader` is left out, it is the command's id."""

from decimal import Decimal
from enum import StrEnum
from typing import Annotated, ClassVar, Final

import msgspec

from engines.messages import COMMON_COMMANDS, Command, Name, Record, Side
from engines.primex.costs import Equipment
from engines.primex.rules import DEFAULT_EXPOSURE_SECONDS, MAX_NAMES


class Trader(Record, frozen=True):
    """The defaults describe every trader whom the set-up does not name."""

    pamm: bool = False
    firm: Name | None = None
    credit_limit: Decimal | None = None
    watching: bool = True
    months_as_pamm: int = 6  # completed ones; from six on, the full 80% is required


class Firm(Record, frozen=True):
    shorthand: ClassVar[str] = "clearing_limit"  # what a bare number means in a file

    clearing_limit: Decimal | None = None
    equipment: Equipment | None = None


class Setup(Record, frozen=True):
    """The market before its first command."""

    bid: Decimal
    bid_size: int
    ask: Decimal
    ask_size: int
    traders: Annotated[dict[Name, Trader], msgspec.Meta(max_length=MAX_NAMES)] = {}
    firms: Annotated[dict[Name, Firm], msgspec.Meta(max_length=MAX_NAMES)] = {}
    pamm_fee_share: Decimal | None = None  # None is one third, which no decimal can write


class Capacity(StrEnum):
    AGENCY = "agency"
    RISKLESS = "riskless"
    PRINCIPAL = "principal"


class Match(StrEnum):
    TWO_CENT = "two_cent"
    HALF = "half"
    BLOCK = "block"


class Guarantee(Record, frozen=True):
    """What a PAMM will take at the end: a number of shares, or a multiple of the quote's size."""

    quantity: int | None = None
    multiple: int | None = None


class Quote(Command, frozen=True):
    """The best public bid and ask, which come from outside Primex."""

    bid: Decimal
    bid_size: int
    ask: Decimal
    ask_size: int


class Order(Command, frozen=True):
    """A customer's order, to be auctioned. `min_improvement` is in cents."""

    id: Name
    side: Side
    quantity: int
    price: Decimal | None = None
    seconds: int | None = None
    capacity: Capacity = Capacity.AGENCY
    professional: bool = False
    min_improvement: int = 0
    route: bool = False
    match: Match | None = None
    guarantee: Guarantee | None = None
    trader: Name | None = None

    @property
    def exposure_seconds(self) -> int:
        if self.seconds is not None:
            return self.seconds
        return DEFAULT_EXPOSURE_SECONDS if self.price is None else 0


class Pri(Command, frozen=True):
    """A predefined relative indication: hidden, and `offset` cents better than its side's quote."""

    id: Name
    side: Side
    quantity: int
    offset: int
    per_auction: int | None = None
    days: int = 1
    trader: Name | None = None


class GoAlong(Command, frozen=True):
    """A hidden indication at the quote, which comes after all the others."""

    id: Name
    side: Side
    quantity: int
    trader: Name | None = None


class Respond(Command, frozen=True):
    """An offer to one exposed order, named by its id or by its auction's label, such as "#1"."""

    id: Name
    order: Name
    quantity: int | None = None
    offset: int | None = None
    price: Decimal | None = None
    all: bool = False
    trader: Name | None = None


class Cross(Command, frozen=True):
    """A PAMM's clean cross of two customers' orders."""

    id: Name
    quantity: int
    trader: Name | None = None

    def order_id(self, side: Side) -> str:
        return f"{self.id}-{side}"


class Divert(Command, frozen=True):
    """A PAMM fills an order outside Primex. Only its 80% test takes notice."""

    trader: Name
    quantity: int


class Watch(Command, frozen=True):
    """Put the stock on a trader's watch list, or take it off."""

    trader: Name
    watching: bool = True


class SetCreditLimit(Command, frozen=True):
    """With no `limit`, the trader has none."""

    trader: Name
    limit: Decimal | None = None


class SetClearingLimit(Command, frozen=True):
    """With no `limit`, the firm has none."""

    firm: Name
    limit: Decimal | None = None


class EndDay(Command, frozen=True):
    """Close this trading day and open the next. The clock does not move."""


def trader_of(command: Order | Pri | GoAlong | Respond | Cross) -> str:
    return command.trader or command.id


COMMANDS: Final[tuple[type[Command], ...]] = (
    *COMMON_COMMANDS,
    Quote,
    Order,
    Pri,
    GoAlong,
    Respond,
    Cross,
    Divert,
    Watch,
    SetCreditLimit,
    SetClearingLimit,
    EndDay,
)
