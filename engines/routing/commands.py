"""The set-up and the commands of routing. Arrowhead's own commands go to the TSE."""

from decimal import Decimal
from enum import StrEnum
from typing import Final

from engines import arrowhead
from engines.arrowhead import Rules, Start, Ticks
from engines.messages import Command, Name, Record, Side
from engines.routing.venues import System, Venue


class Weekday(StrEnum):
    MONDAY = "monday"
    TUESDAY = "tuesday"
    WEDNESDAY = "wednesday"
    THURSDAY = "thursday"
    FRIDAY = "friday"


class Router(StrEnum):
    PRICE = "price"
    R_CROSS = "rcross"  # the zero-commission plan's


class Setup(Record, frozen=True):
    """`high` and `low` are the TSE's so far today, by default the base price. `max_distance` is
    a share of its last price, and `commission` a share of the value traded."""

    base_price: Decimal
    unit: int = 100
    ticks: Ticks = Ticks.STANDARD
    phase: Start = Start.PREOPEN
    high: Decimal | None = None
    low: Decimal | None = None
    max_distance: Decimal = Decimal("0.03")
    commission: Decimal = Decimal("0.001")
    time: str | None = None
    weekday: Weekday | None = None

    @property
    def tse(self) -> arrowhead.Setup:
        return arrowhead.Setup(Rules.TODAY, self.base_price, self.unit, self.ticks, self.phase)


class Rest(Command, frozen=True):
    """A market maker's limit order, on any venue."""

    id: Name
    venue: Venue
    side: Side
    quantity: int
    price: Decimal
    trader: Name | None = None


class Direct(Command, frozen=True):
    """A customer's order for a venue that they name. `margin` opens a position on credit, and
    `margin_close` closes one."""

    id: Name
    venue: Venue
    side: Side
    quantity: int
    price: Decimal | None = None
    margin: bool = False
    margin_close: bool = False
    next_day: bool = False
    zero_plan: bool = False
    trader: Name | None = None


class Route(Command, frozen=True):
    """A customer's order whose venues a router chooses. Margin is as for `Direct`."""

    id: Name
    side: Side
    quantity: int
    price: Decimal | None = None
    router: Router = Router.PRICE
    margin: bool = False
    margin_close: bool = False
    trader: Name | None = None


class Outage(Command, frozen=True):
    venue: System


class Restore(Command, frozen=True):
    venue: System


class Delay(Command, frozen=True):
    """Set how long the parts of routed orders take to reach a venue."""

    venue: Venue
    seconds: Decimal


class SetTime(Command, frozen=True):
    """Jump to a time of day, such as "17:00". From then on, waiting moves it too."""

    time: str


class NextDay(Command, frozen=True):
    """After the TSE's close, go to the morning of the next business day."""


COMMAND_TYPES: Final[tuple[type[Command], ...]] = (
    Rest,
    Direct,
    Route,
    Outage,
    Restore,
    Delay,
    SetTime,
    NextDay,
    *arrowhead.Arrowhead.command_types,
)
