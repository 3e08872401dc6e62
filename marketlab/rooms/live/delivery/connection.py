"""One client of a room, whatever transport it came by."""

import asyncio
import secrets
from typing import Final, Protocol

import msgspec
from django.utils import translation
from django.utils.translation import gettext as _

from marketlab.rooms import limits
from marketlab.rooms.live.delivery.feeds import Feed
from marketlab.rooms.live.delivery.token_bucket import TokenBucket
from marketlab.rooms.live.messages import Subscriber
from marketlab.rooms.live.protocol import (
    Answer,
    ClientKind,
    ClientMessage,
    Clock,
    CloseCode,
    Frame,
    ProgramFrame,
    Region,
)

# Daphne buffers without limit for a client that does not read. Clients report what they have seen,
# and one that is this far behind is sent nothing until it catches up.
MAX_UNSEEN_MS: Final = 8_000
MAX_WAITING_ANSWERS: Final = 64

_decoder = msgspec.json.Decoder(ClientMessage)


class Upstream(Protocol):
    """What a connection needs of its gateway."""

    clock: Clock | None

    def feeds_of(self, subscriber: Subscriber) -> dict[Region, Feed]: ...

    def forward(self, connection: "Connection", message: ClientMessage) -> None: ...

    def forget(self, connection: "Connection") -> None: ...


class Connection:
    """Reads one client's messages and builds its frames.

    A frame is built only when the client can take it. So nothing queues up for a slow client, which
    skips straight to the latest state.
    """

    def __init__(self, gateway: Upstream, subscriber: Subscriber, credential: str) -> None:
        self.id = secrets.token_hex(8)
        self.subscriber = subscriber
        self.credential = credential
        """The visitor key, session key or token hash that this client was admitted with."""
        self.close_code: CloseCode | None = None
        self.sent_stamp = 0
        self.seen_stamp = 0
        self._gateway = gateway
        self._rate_limit = TokenBucket(limits.MESSAGES_PER_SECOND, limits.MESSAGE_BURST)
        self._wake = asyncio.Event()
        self._answers: list[Answer] = []
        self._frames_sent = 0
        self._shown: dict[Region, tuple[Feed, int]] = {}
        """The feed and the version that the client has in each region."""

    @property
    def is_closed(self) -> bool:
        return self.close_code is not None

    @property
    def _is_behind(self) -> bool:
        return self.sent_stamp - self.seen_stamp > MAX_UNSEEN_MS

    async def next_frame(self) -> str | None:
        """Waits until there is something to send. None means that the connection is over."""
        while not self.is_closed:
            await self._wake.wait()
            if frame := self.take_frame():
                return frame
        return None

    def take_frame(self) -> str | None:
        """The frame that is due now, if any."""
        is_due = self._wake.is_set() and not self.is_closed
        self._wake.clear()
        clock = self._gateway.clock
        return self._frame(clock) if is_due and clock is not None and not self._is_behind else None

    def receive(self, data: str | bytes) -> None:
        if self.is_closed or not self._rate_limit.take():
            return self.close()
        try:
            if len(data) > limits.MAX_SOCKET_MESSAGE_BYTES:
                raise msgspec.DecodeError(f"over {limits.MAX_SOCKET_MESSAGE_BYTES} bytes")
            message = _decoder.decode(data)
        except (msgspec.DecodeError, RecursionError, UnicodeError) as error:
            with translation.override(self.subscriber.language):
                text = _("That message could not be read: %(cause)s") % {"cause": str(error)[:200]}
            return self.answer(Answer(None, False, text, "malformed"))
        if self._is_behind:  # this report may be the one that lets frames flow again
            self.wake()
        if self.seen_stamp < message.stamp <= self.sent_stamp:
            self.seen_stamp = message.stamp
        if message.command or message.view_options:
            self._gateway.forward(self, message)
        return None

    def answer(self, answer: Answer) -> None:
        if len(self._answers) < MAX_WAITING_ANSWERS:
            self._answers.append(answer)
        self.wake()

    def wake(self) -> None:
        """Make a frame due."""
        self._wake.set()

    def close(self, why: CloseCode = CloseCode.RECONNECT) -> None:
        if not self.is_closed:
            self.close_code = why
            self._gateway.forget(self)
            self.wake()

    def _frame(self, clock: Clock) -> str:
        feeds = self._gateway.feeds_of(self.subscriber)
        changed: dict[Region, int | None] = {}  # the version that the client has, if any
        for region, feed in feeds.items():
            shown_feed, version = self._shown.get(region, (None, None))
            if shown_feed is not feed or version != feed.version:
                changed[region] = version if shown_feed is feed else None
        emptied = self._shown.keys() - feeds.keys()
        self._shown = {region: (feed, feed.version) for region, feed in feeds.items()}
        self._frames_sent += 1
        self.sent_stamp = clock.stamp
        self.seen_stamp = self.seen_stamp or clock.stamp
        answers, self._answers = self._answers, []
        if self.subscriber.kind is ClientKind.PROGRAM:
            state = msgspec.Raw(feeds[Region.STATE].text) if changed else None
            return _encode(ProgramFrame(self._frames_sent, clock, state, answers))
        regions: dict[Region, msgspec.Raw | None] = dict.fromkeys(emptied)
        regions |= {region: feeds[region].since(version) for region, version in changed.items()}
        return _encode(Frame(self._frames_sent, clock, regions, answers))


def _encode(frame: Frame | ProgramFrame) -> str:
    return msgspec.json.encode(frame).decode()
