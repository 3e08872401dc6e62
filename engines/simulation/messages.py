"""The commands and events that a game adds to its market's. Journals store them."""

from decimal import Decimal
from typing import Annotated, Final, NamedTuple

import msgspec

from engines.messages import Command, Event, Name, Record, Refused

HOST: Final = "host"
"""The actor behind the script's commands and the instructor's."""

STAND_IN_LINE: Final = "stand_in"
"""The kind of score line that takes back whatever a stand-in won or lost."""

Facts = dict[str, str]
"""A trader's private brief, as plain decimals and keywords."""


class Enter(Command, frozen=True):
    trader: Name
    role: Name


class MoveValue(Command, frozen=True):
    """Change what a share is truly worth, and tell nobody."""

    change: Decimal


class Announce(Command, frozen=True):
    """Public news. With a `change`, the true value moves by that much, and everyone is told so."""

    text: Annotated[str, msgspec.Meta(max_length=200)] = ""
    change: Decimal = Decimal(0)


class Extend(Command, frozen=True):
    seconds: Annotated[int, msgspec.Meta(ge=1, le=600)]


class Finish(Command, frozen=True):
    pass


class Pass(Command, frozen=True):
    """Decide not to trade. It is a move like any other, for the roles that list it."""

    on: Annotated[str, msgspec.Meta(max_length=64)] = ""
    """What is passed up, such as an auction, in a game that offers several things at once."""


class StandIn(Command, frozen=True):
    """A robot plays an absent student's seat from now on."""

    trader: Name


class HandBack(Command, frozen=True):
    trader: Name


class Briefed(Event, frozen=True):
    trader: str
    role: str
    facts: Facts


class ValueMoved(Event, frozen=True):
    value: Decimal


class Announced(Event, frozen=True):
    text: str
    change: Decimal


class Extended(Event, frozen=True):
    length_ms: int


class Passed(Event, frozen=True):
    trader: str
    on: str = ""


class StoodIn(Event, frozen=True):
    trader: str


class HandedBack(Event, frozen=True):
    trader: str


class Booked(Event, frozen=True):
    """Follows each trade between two different traders, and names them."""

    buyer: str
    seller: str
    price: Decimal
    quantity: int


class ScoreLine(Record, frozen=True):
    kind: str
    amount: Decimal


class Scored(Event, frozen=True):
    trader: str
    role: str
    position: int
    volume: int
    lines: tuple[ScoreLine, ...]
    value: Decimal | None = None
    """A share's true value, once the round is over."""
    pending: Decimal = Decimal(0)
    """While the round runs, the charge (below zero) that would be added if it ended now."""
    is_absent: bool = False
    """A stand-in has played the seat, and its student has given no command."""

    @property
    def total(self) -> Decimal:
        return sum((line.amount for line in self.lines), Decimal(0))


class NotForThisRole(Refused, frozen=True):
    pass


class NotYourOrder(Refused, frozen=True):
    """Also the answer for an id that does not exist, so that ids cannot be probed."""


class SeatHasTooManyOpen(Refused, frozen=True):
    limit: int


class ValueOutOfRange(Refused, frozen=True):
    lowest: Decimal
    highest: Decimal


class RoundTooLong(Refused, frozen=True):
    limit_seconds: int


GAME_COMMANDS: Final = (Enter, MoveValue, Announce, Extend, Finish, Pass, StandIn, HandBack)
GAME_EVENTS: Final = (
    Briefed,
    ValueMoved,
    Announced,
    Extended,
    Passed,
    StoodIn,
    HandedBack,
    Booked,
    Scored,
    NotForThisRole,
    NotYourOrder,
    SeatHasTooManyOpen,
    ValueOutOfRange,
    RoundTooLong,
)


class Entry(NamedTuple):
    """One row of a journal: a command, and the events that it gave."""

    group: int
    time_ms: int
    """The clock after the command."""
    actor: str
    command: Command
    events: list[Event]

    @property
    def refusal(self) -> Refused | None:
        return next((event for event in self.events if isinstance(event, Refused)), None)
