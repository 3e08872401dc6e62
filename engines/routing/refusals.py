"""The rules, beyond the TSE's own, that a command can break."""

from decimal import Decimal
from typing import Final

from engines.messages import Refused
from engines.routing.venues import System, Venue


class VenueNotDirect(Refused, frozen=True):
    venue: Venue
    allowed: tuple[Venue, ...]


class LimitOrdersOnly(Refused, frozen=True):
    venue: Venue


class VenueDown(Refused, frozen=True):
    venue: Venue


class VenueHalted(Refused, frozen=True):
    venue: Venue


class VenueClosed(Refused, frozen=True):
    """`hours` are the venue's openings and closings, in milliseconds from midnight."""

    venue: Venue
    hours: tuple[tuple[int, int], ...]


class OrderTooLarge(Refused, frozen=True):
    """Valued at `price` a share, the order passes `cap` yen. `most` shares would not."""

    price: Decimal
    value: Decimal
    cap: Decimal
    most: int


class StillTravelling(Refused, frozen=True):
    """Parts of a routed order are on their way, and arrive within `wait_ms`."""

    wait_ms: int


class AlreadyDown(Refused, frozen=True):
    system: System


class NotDown(Refused, frozen=True):
    system: System


class DelayNotPossible(Refused, frozen=True):
    """A delay is whole milliseconds, from none to `longest_ms`."""

    longest_ms: int


class TimeNotPossible(Refused, frozen=True):
    """A time of day is written as "9:30" or "9:30:15", and never goes back."""

    earliest_ms: int


class DayNotOver(Refused, frozen=True):
    """The next day needs the TSE's close first."""


REFUSALS: Final[tuple[type[Refused], ...]] = (
    VenueNotDirect,
    LimitOrdersOnly,
    VenueDown,
    VenueHalted,
    VenueClosed,
    OrderTooLarge,
    StillTravelling,
    AlreadyDown,
    NotDown,
    DelayNotPossible,
    TimeNotPossible,
    DayNotOver,
)
