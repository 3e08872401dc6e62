"""The game's own commands, its events and its refusals.

A shorthand is journalled as the market's own command, so a round can be read as a scenario.
"""

from decimal import Decimal
from typing import Annotated, Final

from msgspec import Meta

from engines.messages import Command, Event, Refused, Side
from engines.simulation.messages import Facts


class MoveQuote(Command, frozen=True):
    ticks: Annotated[int, Meta(ge=-10, le=10)]


class InjectProfile(Command, frozen=True):
    """The instructor's own profile, priced in ticks above the midpoint."""

    side: Side
    thousands: Annotated[int, Meta(ge=1, le=500)]
    ticks: Annotated[int, Meta(ge=-3, le=3)] = 0
    all_or_none: bool = False


class WithdrawProfile(Command, frozen=True):
    """Cancel the sender's one profile, whatever its id."""


class NewOrders(Command, frozen=True):
    """The script's: every client order lapses, and each desk is dealt the next."""


class OrderDealt(Event, frozen=True):
    trader: str
    facts: Facts
    """The desk's brief from now on."""


class OrderFinished(Refused, frozen=True):
    pass


class NotYourKindOfProfile(Refused, frozen=True):
    """A desk sends customer profiles on the side of its order."""

    side: Side


class BlankProfile(Refused, frozen=True):
    """No size up to `left` has a priority above 0."""

    left: int


class ProfileUnchanged(Refused, frozen=True):
    """Sending it again would only lose its place in time."""


class PriceOffGrid(Refused, frozen=True):
    lowest: Decimal
    highest: Decimal


class SizeOffGrid(Refused, frozen=True):
    step: int
    largest: int


class TooManyRegions(Refused, frozen=True):
    most: int


class TooManyPieces(Refused, frozen=True):
    """A piece is an unbroken run of priority-1 sizes at one price: one row of a queue."""

    count: int
    most: int


SHORTHANDS: Final = (MoveQuote, InjectProfile, WithdrawProfile)
REFUSALS: Final = (
    OrderFinished,
    NotYourKindOfProfile,
    BlankProfile,
    ProfileUnchanged,
    PriceOffGrid,
    SizeOffGrid,
    TooManyRegions,
    TooManyPieces,
)
