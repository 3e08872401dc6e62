"""The JSON that passes between a client and the server. See also docs/teaching/api.md."""

from enum import IntEnum, StrEnum
from typing import Annotated

import msgspec
from msgspec import Meta

Count = Annotated[int, Meta(ge=0, lt=2**53)]


class ClientKind(StrEnum):
    """One of a room's three screens, or a student's own program."""

    SEAT = "seat"
    CONSOLE = "console"
    PROJECTOR = "projector"
    PROGRAM = "program"


class Region(StrEnum):
    """A part of a screen that is redrawn by itself. Pages mark its place with `data-region`.

    A page stays open while the server is upgraded, so the values must not change.
    """

    # Shared by many screens.
    STATUS = "status"
    MARKET = "market"
    RUN = "run"
    LEVERS = "levers"
    HIDDEN = "hidden"
    PEOPLE = "people"
    OVERVIEW = "board"
    """On the projector: who has joined, then the round's brief, then the leaderboards."""

    # Private to one seat.
    BRIEF = "brief"
    CONTROLS = "controls"
    OWN = "own"
    PLACE = "place"
    """Within `OWN`. It is apart because one trade can change the places of a whole class."""
    PROGRAM = "program"
    """The panel where a student gets a token for a program."""
    STATE = "state"
    """All that a program is shown. It is JSON, and is on no page."""


class CloseCode(IntEnum):
    """Why a connection ended. Daphne lets an application use only 1000, or 3000 to 4999."""

    RECONNECT = 4000
    BUSY = 4001
    TOO_MANY_TABS = 4002
    NOT_ADMITTED = 4003


class ViewOptions(msgspec.Struct, frozen=True):
    """The group whose market an instructor watches, and their search of the list of students."""

    group: Annotated[int, Meta(ge=0, le=10_000)] = 0
    search: Annotated[str, Meta(max_length=40)] = ""


class ClientMessage(msgspec.Struct):
    """What a client sends. It is answered only if it has a `command`."""

    stamp: Count
    """The stamp of the last frame that the client saw."""
    id: Annotated[str, Meta(pattern=r"^[\w-]{1,40}\Z")] | None = None
    round: Count = 0
    command: msgspec.Raw = msgspec.Raw()
    view_options: ViewOptions | None = msgspec.field(default=None, name="look")
    is_repeat: bool = False
    """Asks what became of a command whose answer was lost. It is never carried out."""


class Answer(msgspec.Struct, omit_defaults=True):
    """The reply to one command, under the id that the client gave it."""

    id: str | None
    ok: bool
    text: str
    reason: str = ""
    order: str = ""
    """The id that the market knows the command by."""
    token: str = ""


class Clock(msgspec.Struct, frozen=True):
    """The time of a tick, from which a client runs its own countdowns."""

    stamp: int
    """The server's time in milliseconds. Clients send it back, to show how current they are."""
    round: int
    now_ms: int
    """The time in the round. It is below zero while students read their briefs."""
    ends_ms: int
    rate: float
    """Round time for each unit of real time; 0 while the clock stands still."""


class Frame(msgspec.Struct, omit_defaults=True):
    """What a screen is sent. Frames are numbered from 1, and each builds on the one before."""

    number: int
    clock: Clock
    regions: dict[Region, msgspec.Raw | None] = {}
    """A patch for each region that has changed, or None for one that is now empty."""
    answers: list[Answer] = []


class ProgramFrame(msgspec.Struct, omit_defaults=True):
    """What a program is sent."""

    number: int
    clock: Clock
    state: msgspec.Raw | None = None
    """The whole state, present only when it has changed."""
    answers: list[Answer] = []
