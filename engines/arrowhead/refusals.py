"""The rules that a command can break. The fields say what would have been accepted."""

from decimal import Decimal
from enum import StrEnum
from typing import Final

from engines.arrowhead.events import Phase
from engines.messages import Refused


class NotWholeUnits(Refused, frozen=True):
    """A quantity must be a positive multiple of the trading unit."""

    quantity: int
    unit: int


class OffTick(Refused, frozen=True):
    price: Decimal
    tick: Decimal
    below: Decimal
    above: Decimal


class OutsideDailyLimits(Refused, frozen=True):
    price: Decimal
    lower: Decimal
    upper: Decimal


class Feature(StrEnum):
    IOC = "ioc"
    PRECLOSE = "preclose"


class NotInTheseRules(Refused, frozen=True):
    """Only the rules of 2024 have this feature."""

    feature: Feature


class FunariNeedsPrice(Refused, frozen=True):
    pass


class IocBeforeOpen(Refused, frozen=True):
    pass


class OpeningOver(Refused, frozen=True):
    """An `on_open` order came after the session's first trade, or in pre-closing."""


class MarketClosed(Refused, frozen=True):
    pass


class NothingToAmend(Refused, frozen=True):
    pass


class EmptyAmendment(Refused, frozen=True):
    """It gave neither a price nor a quantity."""


class QuantityIncrease(Refused, frozen=True):
    remaining: int


class WrongPhase(Refused, frozen=True):
    """`possible` names the phase steps that could come now."""

    phase: Phase
    possible: tuple[str, ...]


REFUSALS: Final[tuple[type[Refused], ...]] = (
    NotWholeUnits,
    OffTick,
    OutsideDailyLimits,
    NotInTheseRules,
    FunariNeedsPrice,
    IocBeforeOpen,
    OpeningOver,
    MarketClosed,
    NothingToAmend,
    EmptyAmendment,
    QuantityIncrease,
    WrongPhase,
)
