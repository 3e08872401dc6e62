"""OptiMark's set-up and commands, which are also the steps of its scenario files."""

from decimal import Decimal
from enum import StrEnum
from typing import Annotated, Final

import msgspec

from engines.messages import COMMON_COMMANDS, Command, Name, Record, Side
from engines.optimark.limits import LOT, MAX_REGIONS

CQS: Final = "CQS"
"""The id under which the public bid and offer trade."""


class ProfileClass(StrEnum):
    """Whose order a profile is, in order of precedence."""

    BOOK = "book"
    CUSTOMER = "customer"
    PRINCIPAL = "principal"
    CQS = "cqs"


class Setup(Record, frozen=True):
    tick: Decimal
    interval_seconds: int | None = None
    """From one cycle to the next. With none, cycles run only on request."""


class Region(Record, frozen=True):
    """Gives `priority` to the sizes `min` to `max`, at `price` and every better price."""

    price: Decimal
    max: int
    min: int = LOT
    priority: Decimal = Decimal(1)


class Quote(Command, frozen=True):
    """The best bid and offer of the other exchanges. It replaces the one before."""

    bid: Decimal
    bid_size: int
    ask: Decimal
    ask_size: int


class Profile(Command, frozen=True):
    id: Name
    side: Side
    regions: Annotated[tuple[Region, ...], msgspec.Meta(max_length=MAX_REGIONS)]
    class_: ProfileClass = msgspec.field(name="class", default=ProfileClass.CUSTOMER)
    cap: int | None = None
    trader: Name | None = None


class Cycle(Command, frozen=True):
    """Run a cycle now, whatever the schedule."""


class EndDay(Command, frozen=True):
    """Close the market. Every profile and the quote lapse."""


class StartDay(Command, frozen=True):
    """Open the market again after `EndDay`."""


COMMANDS: Final[tuple[type[Command], ...]] = (
    *COMMON_COMMANDS,
    Quote,
    Profile,
    Cycle,
    EndDay,
    StartDay,
)
