"""The commands and events that every market shares, and the bases of their own.

A command is also a step of a scenario file and a row of a journal, so the names of these classes
(in snake case) and of their fields are a stored format.
"""

import re
from collections.abc import Iterable
from decimal import Decimal
from enum import Enum, StrEnum
from typing import Annotated, Final, TypeAlias

import msgspec

Name: TypeAlias = Annotated[str, msgspec.Meta(min_length=1, max_length=64)]

HIDDEN: Final = ""
"""Stands in an event or a view for a name that the viewer may not know."""


class Side(StrEnum):
    BUY = "buy"
    SELL = "sell"

    @property
    def opposite(self) -> "Side":
        return Side.SELL if self is Side.BUY else Side.BUY

    @property
    def sign(self) -> int:
        """Times a price, gives a number that is larger the more eager this side is."""
        return 1 if self is Side.BUY else -1


class Audience(Enum):
    """The viewers who are not traders."""

    PUBLIC = "public"
    REFEREE = "referee"  # sees everything that is hidden


Viewer: TypeAlias = str | Audience
"""A trader's name, or an audience."""


def snake_case(class_name: str) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", class_name.rpartition(".")[2]).lower()


class Record(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """An immutable value that can be written as JSON and read back."""


class Message(Record, frozen=True):
    """A command or an event. In every market, a field called `id` names an order, and one called
    `trader` names whose it is. Code that serves all markets reads them through these properties."""

    @property
    def named_id(self) -> str | None:
        return self._text("id")

    @property
    def trader_name(self) -> str | None:
        return self._text("trader")

    @property
    def named_ids(self) -> tuple[str, ...]:
        """The ids that a picture highlights for this message."""
        return tuple(filter(None, map(self._text, ("id", "buy", "sell", "order"))))

    def _text(self, field: str) -> str | None:
        value = getattr(self, field, None)
        return value if isinstance(value, str) else None


class Command(Message, frozen=True, tag_field="do", tag=snake_case):
    """Something that a market is asked to do."""


def by_tag(kinds: Iterable[type[Command]]) -> dict[str, type[Command]]:
    """Commands by the word that a step gives after "do"."""
    return {str(kind.__struct_config__.tag): kind for kind in kinds}


class Wait(Command, frozen=True):
    """Move the clock, firing every timer due up to and including the end."""

    seconds: Decimal


class Cancel(Command, frozen=True):
    id: Name


class Event(Message, frozen=True, tag_field="event", tag=snake_case, gc=False):
    """Something that happened, with its reason as data."""


class TimePassed(Event, frozen=True):
    """The clock moved. The events that follow happened at this time."""

    now_ms: int


class Traded(Event, frozen=True):
    """Shares changed hands between two ids. Each market's subclass adds why."""

    buy: str
    sell: str
    price: Decimal
    quantity: int

    @property
    def venue_name(self) -> str:
        """Where it traded, in a market of several venues. It is read from a field `venue`."""
        return str(self._text("venue") or "")


class Cancelled(Event, frozen=True):
    id: str
    quantity: int


class Refused(Event, frozen=True):
    """A command broke a rule and changed nothing. The subclass names the rule, and its fields
    say what would have been accepted."""

    id: str | None

    @property
    def reason(self) -> str:
        return str(self.__struct_config__.tag)


class IdInUse(Refused, frozen=True):
    """The id was accepted before, or is one that the market keeps for itself."""


class NothingToCancel(Refused, frozen=True):
    pass


class WaitNotPossible(Refused, frozen=True):
    """The clock moves forward only, in whole milliseconds."""

    seconds: Decimal


COMMON_COMMANDS: Final[tuple[type[Command], ...]] = (Wait, Cancel)
COMMON_EVENTS: Final[tuple[type[Event], ...]] = (
    TimePassed,
    Cancelled,
    IdInUse,
    NothingToCancel,
    WaitNotPossible,
)
