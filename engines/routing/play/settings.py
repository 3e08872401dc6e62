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


class Settings(Record, frozen=True):
    ways: Ways = Ways.ANY
    shares: Annotated[int, Meta(ge=UNIT, le=20_000)] = 5_000
    orders: Annotated[int, Meta(ge=1, le=50)] = 10
    commission_bp: Annotated[int, Meta(ge=0, le=100)] = 2
    delay_ms: Annotated[int, Meta(ge=0, le=10_000)] = 100
    unfinished_yen: Annotated[int, Meta(ge=0, le=100)] = 10

    @property
    def commission(self) -> Decimal:
        return Decimal(self.commission_bp) / 10_000
