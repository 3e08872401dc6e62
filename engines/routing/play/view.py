"""What a customer's seat knows."""

from decimal import Decimal

from engines.messages import Record
from engines.routing import Venue, View
from engines.routing.play.offers import Estimate
from engines.routing.play.settings import Settings
from engines.simulation.views import PublicView, SeatView


class Leg(Record, frozen=True):
    """What became of an order at one venue."""

    venue: Venue
    filled: int = 0
    missed: int = 0


class Execution(Record, frozen=True):
    """An order so far. `gain` is in yen against the benchmark, before commission."""

    benchmark: Decimal
    legs: tuple[Leg, ...]
    gain: Decimal
    commission: Decimal = Decimal(0)
    others: tuple[Estimate, ...] = ()
    """In a round with turns, what the other ways promised for the same shares."""

    @property
    def result(self) -> Decimal:
        return self.gain - self.commission


class Turn(Record, frozen=True):
    """The client's order that every customer is working on, at the offers that stand now."""

    number: int
    order_number: int
    shares: int
    turns_left: int
    """Counting this one."""
    opens_ms: int
    """When orders are first accepted."""
    ends_ms: int
    is_seller_due: bool = False
    """Whether everyone is told that the next turn will have bargains for the whole order."""

    @property
    def is_last(self) -> bool:
        return self.turns_left == 1


class OffersView(PublicView[Settings, View], frozen=True):
    turn: Turn | None = None


class CustomerView(SeatView[Settings, View], frozen=True):
    orders_left: int
    shares_left: int
    """Neither bought nor asked for by an open order."""
    latest: Execution | None
    turn: Turn | None = None
    """With a turn, `orders_left` and `shares_left` are of its client's order."""
    has_sent: bool = False
    has_passed: bool = False
    """Both are of this turn."""
    unbought: int = 0
    """The shares of the previous client's order for which the customer was charged."""
