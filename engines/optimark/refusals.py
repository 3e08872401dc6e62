"""Why OptiMark refuses a command. `region` counts from 1, and is None outside the regions."""

from decimal import Decimal
from typing import Final

from engines.messages import Refused


class PriceOutOfRange(Refused, frozen=True):
    price: Decimal
    lowest: Decimal
    highest: Decimal
    region: int | None = None


class OffTick(Refused, frozen=True):
    price: Decimal
    below: Decimal
    above: Decimal
    region: int | None = None


class SizeOutOfRange(Refused, frozen=True):
    size: int
    smallest: int
    largest: int
    region: int | None = None


class OddLot(Refused, frozen=True):
    size: int
    below: int
    above: int
    region: int | None = None


class MinAboveMax(Refused, frozen=True):
    min: int
    max: int
    region: int


class PriorityOffScale(Refused, frozen=True):
    """A priority runs from 0 to 1 in steps of 0.1."""

    priority: Decimal
    region: int


class RegionCountOutOfRange(Refused, frozen=True):
    count: int
    most: int


class ClassReserved(Refused, frozen=True):
    """Only the public quote has the class `cqs`."""


class TooManyProfiles(Refused, frozen=True):
    most: int


class QueuesFull(Refused, frozen=True):
    """The profile has `count` separate runs of priority-1 sizes, and there is room for `most`."""

    count: int
    most: int


class MarketClosed(Refused, frozen=True):
    pass


class AlreadyOpen(Refused, frozen=True):
    pass


REFUSALS: Final[tuple[type[Refused], ...]] = (
    PriceOutOfRange,
    OffTick,
    SizeOutOfRange,
    OddLot,
    MinAboveMax,
    PriorityOffScale,
    RegionCountOutOfRange,
    ClassReserved,
    TooManyProfiles,
    QueuesFull,
    MarketClosed,
    AlreadyOpen,
)
