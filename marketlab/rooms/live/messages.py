"""What passes between a gateway and the room's owner, in one process or over Redis.

A site's processes are upgraded one at a time, so the tags and the order of fields must not change.
"""

from typing import NamedTuple

import msgspec

from marketlab.rooms.live.protocol import Answer, ClientKind, Clock, Region, ViewOptions


class Subscriber(NamedTuple):
    """Everything that decides what a connection is shown. Two tabs of one seat are equal."""

    kind: ClientKind
    language: str
    seat: int = 0
    """The seat's number, or 0 for the instructor."""
    view_options: ViewOptions = ViewOptions()
    token_hash: str = ""
    """The hash of a program's token. The program stays admitted while its seat has the same."""


class FeedKey(NamedTuple):
    """Names a feed: the successive drawings of one region, shared by all who follow it."""

    region: Region
    subject: int | str
    """What the region is about: a seat's number, a group, a search, or 0 for the whole room."""
    language: str


Route = dict[Region, FeedKey]
"""The feed that fills each region of one subscriber's screen."""


class _Message(msgspec.Struct, frozen=True, tag=True, array_like=True):
    pass


class Arrived(_Message, frozen=True):
    """A connection has opened."""

    subscriber: Subscriber


class Left(_Message, frozen=True):
    """A connection has closed."""

    subscriber: Subscriber


class CommandSent(_Message, frozen=True, tag="Sent"):
    """A client's command, not yet parsed, and the id of the connection that awaits its answer."""

    subscriber: Subscriber
    connection: str
    id: str
    round: int
    stamp: int
    command: bytes
    is_repeat: bool = False


ToOwner = Arrived | Left | CommandSent


class AddressedAnswer(NamedTuple):
    """An answer, and the id of the connection that it is for."""

    connection: str
    answer: Answer


class AnswerBatch(_Message, frozen=True, tag="Answers"):
    """The answers to a batch of commands, sent as soon as the batch is committed."""

    by_connection: list[AddressedAnswer]
    texts: dict[FeedKey, str] = {}
    """The senders' own orders and fills, if there was time to draw them."""


class Publication(_Message, frozen=True):
    """All that one tick has to tell the gateways."""

    clock: Clock
    routes: dict[Subscriber, Route]
    """The routes that have changed. An empty one means that its subscriber is now shut out."""
    texts: dict[FeedKey, str]
    """The feeds that were drawn again."""


FromOwner = AnswerBatch | Publication
