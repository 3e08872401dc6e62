"""One process's connections to one room, and the frames that they are sent."""

import asyncio
import math
import secrets
import time
from collections import defaultdict
from collections.abc import Callable
from typing import Final

import msgspec
from django.utils import translation
from django.utils.translation import gettext as _

from marketlab.rooms import limits
from marketlab.rooms.live.audience import Audience
from marketlab.rooms.live.feeds import Feed
from marketlab.rooms.live.protocol import (
    Answer,
    Answers,
    Arrived,
    Clock,
    Closing,
    FeedKey,
    Incoming,
    Kind,
    Left,
    Member,
    Message,
    Publication,
    Sent,
)

HEARTBEAT_MS: Final = 1_500
# Daphne buffers without limit for a client that does not read. Clients report what they have seen,
# and one that is this far behind is sent nothing until it catches up.
MAX_UNSEEN_MS: Final = 8_000
MAX_WAITING_ANSWERS: Final = 64
DROP_UNSEEN_AFTER_MS: Final = 90_000

_incoming = msgspec.json.Decoder(Incoming)


class Frame(msgspec.Struct, omit_defaults=True):
    number: int
    clock: Clock
    regions: dict[str, msgspec.Raw | None] = {}
    """A patch for each region that has changed, or None for one that is now empty."""
    answers: list[Answer] = []


class ProgramFrame(msgspec.Struct, omit_defaults=True):
    number: int
    clock: Clock
    state: msgspec.Raw | None = None
    """Whole, and only when it has changed."""
    answers: list[Answer] = []


class Allowance:
    """A token bucket. Each seat has its own, so one that floods is slowed alone."""

    def __init__(
        self, a_second: int = limits.COMMANDS_A_SECOND, burst: int = limits.COMMAND_BURST
    ) -> None:
        self._a_second, self._burst = a_second, burst
        self._left = float(burst)
        self._at = time.monotonic()

    def take(self) -> bool:
        now = time.monotonic()
        earned = (now - self._at) * self._a_second
        self._left, self._at = min(self._left + earned, self._burst), now
        if self._left < 1:
            return False
        self._left -= 1
        return True


class Connection:
    """A client, over any transport. Its frames are made when it can take them, never queued."""

    def __init__(self, hub: "Hub", member: Member, holder: str) -> None:
        self.id = secrets.token_hex(8)
        self.member = member
        self.holder = holder
        """The visitor or the session that was let in."""
        self.closing: Closing | None = None
        self.sent_stamp = 0
        self.seen_stamp = 0
        self._hub = hub
        self._allowance = Allowance(limits.MESSAGES_A_SECOND, limits.MESSAGE_BURST)
        self._wake = asyncio.Event()
        self._answers: list[Answer] = []
        self._frames_sent = 0
        self._shown: dict[str, tuple[Feed, int]] = {}

    @property
    def is_closed(self) -> bool:
        return self.closing is not None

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
        clock = self._hub.clock
        is_behind = self.sent_stamp - self.seen_stamp > MAX_UNSEEN_MS
        return self._frame(clock) if is_due and clock is not None and not is_behind else None

    def receive(self, data: str | bytes) -> None:
        if self.is_closed or not self._allowance.take():
            return self.close()
        try:
            if len(data) > limits.MAX_SOCKET_MESSAGE_BYTES:
                raise msgspec.DecodeError(f"over {limits.MAX_SOCKET_MESSAGE_BYTES} bytes")
            message = _incoming.decode(data)
        except (msgspec.DecodeError, RecursionError, UnicodeError) as error:
            with translation.override(self.member.language):
                text = _("That message could not be read: %(cause)s") % {"cause": str(error)[:200]}
            return self.answer(Answer(None, False, text, "malformed"))
        if self.sent_stamp - self.seen_stamp > MAX_UNSEEN_MS:
            self.wake()
        if self.seen_stamp < message.stamp <= self.sent_stamp:
            self.seen_stamp = message.stamp
        if message.command or message.look:
            self._hub.pass_on(self, message)
        return None

    def answer(self, answer: Answer) -> None:
        if len(self._answers) < MAX_WAITING_ANSWERS:
            self._answers.append(answer)
        self.wake()

    def wake(self) -> None:
        self._wake.set()

    def close(self, why: Closing = Closing.COME_BACK) -> None:
        if not self.is_closed:
            self.closing = why
            self._hub.forget(self)
            self.wake()

    def _frame(self, clock: Clock) -> str:
        feeds = self._hub.feeds_of(self.member)
        changed: dict[str, int | None] = {}  # the version that the client has, if any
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
        if self.member.kind is Kind.PROGRAM:
            state = msgspec.Raw(feeds["state"].text) if changed else None
            return _encode(ProgramFrame(self._frames_sent, clock, state, answers))
        regions: dict[str, msgspec.Raw | None] = dict.fromkeys(emptied)
        regions |= {region: feeds[region].since(version) for region, version in changed.items()}
        return _encode(Frame(self._frames_sent, clock, regions, answers))


def _encode(frame: Frame | ProgramFrame) -> str:
    return msgspec.json.encode(frame).decode()


class Hub:
    def __init__(self, post: Callable[[Message], None]) -> None:
        """`post` takes a message to the room's owner."""
        self.clock: Clock | None = None
        self.connections: dict[str, Connection] = {}
        self.audience = Audience()
        self._post = post
        self._feeds: dict[FeedKey, Feed] = {}
        self._allowances: defaultdict[int | Kind, Allowance] = defaultdict(Allowance)
        self._by_seat: defaultdict[int, list[Connection]] = defaultdict(list)

    def connect(self, member: Member, holder: str) -> Connection:
        connection = Connection(self, member, holder)
        self.connections[connection.id] = connection
        self._announce(Arrived(member))
        tabs = self._by_seat[member.seat]
        most = limits.MAX_SOCKETS_A_SEAT if member.seat else limits.MAX_INSTRUCTOR_SOCKETS
        if len(tabs) >= most:
            # A dead connection has been silent longest. A live tab is told not to come back.
            min(tabs, key=lambda tab: tab.seen_stamp or math.inf).close(Closing.TOO_MANY_TABS)
        tabs.append(connection)
        return connection

    def forget(self, connection: Connection) -> None:
        del self.connections[connection.id]
        self._announce(Left(connection.member))
        self._by_seat[connection.member.seat].remove(connection)

    def drop(self, holder: str) -> None:
        for connection in [each for each in self.connections.values() if each.holder == holder]:
            connection.close()

    def close(self) -> None:
        for connection in list(self.connections.values()):
            connection.close()

    def arrivals(self) -> list[Message]:
        """What an owner that has heard nothing from this hub needs to know."""
        return [Arrived(member) for member in self.audience.members.elements()]

    def feeds_of(self, member: Member) -> dict[str, Feed]:
        keys = self.audience.routes.get(member, {})
        return {region: self._feeds[key] for region, key in keys.items() if key in self._feeds}

    def pass_on(self, connection: Connection, message: Incoming) -> None:
        member = connection.member
        if not self._allowances[member.seat or member.kind].take():
            with translation.override(member.language):
                text = _("Slow down: you may send %(limit)s commands a second.")
            text %= {"limit": limits.COMMANDS_A_SECOND}
            connection.answer(Answer(message.id, False, text, "too_fast"))
        elif message.look and not member.seat:
            connection.member = member._replace(look=message.look)
            routes = self.audience.routes
            routes.setdefault(connection.member, routes.get(member, {}))
            self._announce(Arrived(connection.member))
            self._announce(Left(member))
        elif message.id and message.command:
            said = (message.round, message.stamp, bytes(message.command), message.is_repeat)
            self._post(Sent(member, connection.id, message.id, *said))
        else:
            with translation.override(member.language):
                connection.answer(Answer(None, False, _("A command needs an id."), "malformed"))

    def deliver(self, answers: Answers) -> None:
        for key, text in self.audience.followed_among(answers.texts).items():
            if self._feeds.setdefault(key, Feed()).update(text):
                for tab in self._by_seat[int(key.subject)]:
                    tab.wake()
        for connection_id, answer in answers.by_connection:
            if connection := self.connections.get(connection_id):
                connection.answer(answer)

    def publish(self, whole: Publication) -> None:
        publication = self.audience.take_share(whole)
        clock = self.clock = publication.clock
        rerouted, routes = publication.routes, self.audience.routes
        changed = {
            key
            for key, text in publication.texts.items()
            if self._feeds.setdefault(key, Feed()).update(text)
        }
        if rerouted:
            followed = self.audience.followed
            self._feeds = {key: feed for key, feed in self._feeds.items() if key in followed}
        for connection in list(self.connections.values()):
            member = connection.member
            if connection.seen_stamp and clock.stamp - connection.seen_stamp > DROP_UNSEEN_AFTER_MS:
                connection.close()
            elif rerouted.get(member) == {}:
                connection.close(Closing.NOT_YOURS)
            elif member in routes and (
                member in rerouted
                or clock.stamp - connection.sent_stamp >= HEARTBEAT_MS
                or not changed.isdisjoint(routes[member].values())
            ):
                connection.wake()

    def _announce(self, message: Arrived | Left) -> None:
        self.audience.note(message)
        self._post(message)
