"""What passes between a room's sockets and its owner."""

from enum import IntEnum, StrEnum
from typing import Annotated, NamedTuple

import msgspec
from msgspec import Meta

Count = Annotated[int, Meta(ge=0, lt=2**53)]


class Kind(StrEnum):
    SEAT = "seat"
    CONSOLE = "console"
    PROJECTOR = "projector"
    PROGRAM = "program"


class Closing(IntEnum):
    """Why a connection ended. Daphne lets an application use only 1000, or 3000 to 4999."""

    COME_BACK = 4000
    BUSY = 4001
    TOO_MANY_TABS = 4002
    NOT_YOURS = 4003


class Look(msgspec.Struct, frozen=True):
    """What an instructor's screen has chosen to show."""

    group: Annotated[int, Meta(ge=0, le=10_000)] = 0
    search: Annotated[str, Meta(max_length=40)] = ""


class Member(NamedTuple):
    """Everything that decides what a connection is shown."""

    kind: Kind
    language: str
    seat: int = 0
    look: Look = Look()
    token_hash: str = ""
    """What let a program in. It is welcome for as long as its seat has this."""


class FeedKey(NamedTuple):
    """One stream of redrawn text. Members with the same key share each drawing."""

    region: str
    subject: int | str
    language: str


class Incoming(msgspec.Struct):
    """A client's message. With a `command` it is answered; without, it only reports."""

    stamp: Count
    """Of the last frame that the client saw."""
    id: Annotated[str, Meta(pattern=r"^[\w-]{1,40}\Z")] | None = None
    round: Count = 0
    command: msgspec.Raw = msgspec.Raw()
    look: Look | None = None
    is_repeat: bool = False
    """Asks what became of a command whose answer was lost. It is never carried out."""


class Tagged(msgspec.Struct, frozen=True, tag=True, array_like=True):
    """Something that may cross between processes."""


class Arrived(Tagged, frozen=True):
    member: Member


class Left(Tagged, frozen=True):
    member: Member


class Sent(Tagged, frozen=True):
    member: Member
    connection: str
    id: str
    round: int
    stamp: int
    command: bytes
    is_repeat: bool = False


Message = Arrived | Left | Sent


class Answer(msgspec.Struct, omit_defaults=True):
    id: str | None
    ok: bool
    text: str
    reason: str = ""
    order: str = ""
    """The id that the market knows the command by."""
    token: str = ""


class Clock(msgspec.Struct, frozen=True):
    stamp: int
    round: int
    now_ms: int
    """Below zero while students read their briefs."""
    ends_ms: int
    rate: float
    """Round time for each unit of real time; 0 while the clock stands still."""


class Answers(Tagged, frozen=True):
    by_connection: list[tuple[str, Answer]]
    texts: dict[FeedKey, str] = {}
    """The senders' own regions, where they were drawn in time."""


class Publication(Tagged, frozen=True):
    clock: Clock
    routes: dict[Member, dict[str, FeedKey]]
    """The feed for each region of a member's screen, for members whose feeds have changed.
    One with no feed at all is no longer welcome."""
    texts: dict[FeedKey, str]


Outcome = Answers | Publication
