"""What a customer's seat knows."""

from decimal import Decimal

from engines.messages import Record
from engines.routing import Venue, View
from engines.routing.play.settings import Settings
from engines.simulation.views import SeatView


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


class CustomerView(SeatView[Settings, View], frozen=True):
    orders_left: int
    shares_left: int
    """Neither bought nor asked for by an open order."""
    latest: Execution | None
