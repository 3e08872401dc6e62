"""The settings of the best-execution game."""

from decimal import Decimal
from enum import StrEnum
from typing import Annotated, Final

from msgspec import Meta

from engines.messages import Record
from engines.routing import Direct, Route, Router

UNIT: Final = 100
BASE_PRICE: Final = Decimal(4000)
"""Here a large stock's tick is 1 yen on the TSE, and 0.1 yen on a PTS."""
MIN_TURN_SECONDS: Final = 5


class Ways(StrEnum):
    """How customers may send their orders in a round: to a venue by hand, or through a router."""

    HAND = "hand"
    PRICE = "price"
    R_CROSS = "rcross"
    ANY = "any"

    def allows(self, way: "Ways") -> bool:
        return self in (way, Ways.ANY)


def way_of(order: Direct | Route) -> Ways:
    return Ways.HAND if isinstance(order, Direct) else Ways(Router(order.router).value)


def whole_units(shares: float) -> int:
    """The nearest size that can be traded."""
    return max(round(shares / UNIT), 1) * UNIT


class Settings(Record, frozen=True):
    ways: Ways = Ways.ANY
    shares: Annotated[int, Meta(ge=UNIT, le=20_000)] = 5_000
    orders: Annotated[int, Meta(ge=1, le=50)] = 10
    commission_bp: Annotated[int, Meta(ge=0, le=100)] = 2
    delay_ms: Annotated[int, Meta(ge=0, le=10_000)] = 100
    unfinished_yen: Annotated[int, Meta(ge=0, le=100)] = 10
    turn_seconds: Annotated[int, Meta(ge=0, le=60)] = 0
    """Above 0, clients' orders come one after another, and the offers stand for a turn of this
    length. `shares` is then the size of a block, and `orders` the turns that a block lasts."""
    free_by_hand: bool = False
    """Whether an order for a named venue is on the zero-commission plan."""

    @property
    def half_block(self) -> int:
        return whole_units(self.shares / 2)

    @property
    def commission(self) -> Decimal:
        return Decimal(self.commission_bp) / 10_000


def has_turns(settings: Record) -> bool:
    return isinstance(settings, Settings) and settings.turn_seconds > 0
