"""The rules that a command can break. Each one's fields say what would have been accepted."""

from decimal import Decimal
from typing import Final

from engines.messages import Refused, Side


class PriceNotAllowed(Refused, frozen=True):
    """Off the cent, or out of range."""

    lowest: Decimal
    highest: Decimal


class TooSmall(Refused, frozen=True):
    """The command's `field` must be at least `smallest`."""

    field: str
    smallest: int


class QuoteCrossed(Refused, frozen=True):
    highest_bid: Decimal


class SizeOutOfRange(Refused, frozen=True):
    smallest: int
    largest: int


class BlockTooSmall(Refused, frozen=True):
    """For a block match or a clean cross."""

    smallest: int


class ExposureNotAllowed(Refused, frozen=True):
    allowed_seconds: tuple[int, ...]


class LimitOutsideQuote(Refused, frozen=True):
    """A buy's limit must be `bound` or higher, and a sell's `bound` or lower."""

    side: Side
    bound: Decimal


class PammOnly(Refused, frozen=True):
    trader: str


class OptionsClash(Refused, frozen=True):
    """An order may have only one of these."""

    options: tuple[str, ...]


class MinimumOnPrincipalOrder(Refused, frozen=True):
    pass


class GuaranteeUnclear(Refused, frozen=True):
    """It needs either a quantity or a multiple."""


class IndicationTooSmall(Refused, frozen=True):
    """`offset` is None for a go-along."""

    offset: int | None
    smallest: int


class PassesOppositeQuote(Refused, frozen=True):
    largest_offset: int


class DaysNotAllowed(Refused, frozen=True):
    allowed_days: tuple[int, ...]


class ResponseUnclear(Refused, frozen=True):
    """It needs a quantity with either an offset or a price, or else `all` alone."""


class NoSuchAuction(Refused, frozen=True):
    order: str


class WorseThanQuote(Refused, frozen=True):
    """A response that buys must offer `bound` or more, and one that sells `bound` or less."""

    side: Side
    bound: Decimal


class CreditLimitPassed(Refused, frozen=True):
    """`room` is how many more shares the limit allows at the present ask."""

    trader: str
    limit: Decimal
    room: int


class ClearingLimitPassed(Refused, frozen=True):
    """As `CreditLimitPassed`, for all of a firm's traders together."""

    firm: str
    limit: Decimal
    room: int


class LimitNotAllowed(Refused, frozen=True):
    highest: Decimal


class NoSuchFirm(Refused, frozen=True):
    firm: str


class TooManyOpen(Refused, frozen=True):
    per_trader: int
    in_all: int


class TooManyTrades(Refused, frozen=True):
    limit: int


REFUSALS: Final[tuple[type[Refused], ...]] = tuple(
    kind for kind in Refused.__subclasses__() if kind.__module__ == __name__
)
