"""One process's connections to one room, and the frames that they are sent."""

import asyncio
import secrets
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from typing import Final

import msgspec
from django.utils import translation
from django.utils.translation import gettext as _

from marketlab.rooms import limits
from marketlab.rooms.live.feeds import Feed
from marketlab.rooms.live.protocol import (
    Answer,
    Arrived,
    Clock,
    FeedKey,
    Incoming,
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


class Allowance:
    """A token bucket. Each seat has its own, so one that floods is slowed alone."""

    def __init__(self) -> None:
        self._left = float(limits.COMMAND_BURST)
        self._at = time.monotonic()

    def take(self) -> bool:
        now = time.monotonic()
        earned = (now - self._at) * limits.COMMANDS_A_SECOND
        self._left, self._at = min(self._left + earned, limits.COMMAND_BURST), now
        if self._left < 1:
            return False
        self._left -= 1
        return True


class Connection:
    """A client, over any transport. Its frames are made when it can take them, never queued."""

    def __init__(self, hub: "Hub", member: Member) -> None:
        self.id = secrets.token_hex(8)
        self.member = member
        self.is_closed = False
        self.sent_stamp = 0
        self.seen_stamp = 0
        self._hub = hub
        self._wake = asyncio.Event()
        self._answers: list[Answer] = []
        self._frames_sent = 0
        self._shown: dict[str, tuple[Feed, int]] = {}

    async def next_frame(self) -> str | None:
        """Waits until there is something to send. None means that the connection is over."""
        while not self.is_closed:
            await self._wake.wait()
            self._wake.clear()
            clock = self._hub.clock
            is_behind = self.sent_stamp - self.seen_stamp > MAX_UNSEEN_MS
            if clock is not None and not is_behind and not self.is_closed:
                return self._frame(clock)
        return None

    def receive(self, data: str | bytes) -> None:
        try:
            if len(data) > limits.MAX_SOCKET_MESSAGE_BYTES:
                raise msgspec.DecodeError("too large")
            message = _incoming.decode(data)
        except (msgspec.DecodeError, RecursionError, UnicodeError) as error:
            with translation.override(self.member.language):
                text = _("That message could not be read: %(cause)s") % {"cause": str(error)[:200]}
            return self.answer(Answer(None, False, text, "malformed"))
        if self.sent_stamp - self.seen_stamp > MAX_UNSEEN_MS:
            self.wake()
        self.seen_stamp = max(self.seen_stamp, min(message.stamp, self.sent_stamp))
        if message.command or message.look:
            self._hub.pass_on(self, message)
        return None

    def answer(self, answer: Answer) -> None:
        if len(self._answers) < MAX_WAITING_ANSWERS:
            self._answers.append(answer)
        self.wake()

    def wake(self) -> None:
        self._wake.set()

    def close(self) -> None:
        if not self.is_closed:
            self.is_closed = True
            self._hub.forget(self)
            self.wake()

    def _frame(self, clock: Clock) -> str:
        feeds = self._hub.feeds_of(self.member)
        regions: dict[str, msgspec.Raw | None] = dict.fromkeys(self._shown.keys() - feeds.keys())
        for region, feed in feeds.items():
            shown_feed, version = self._shown.get(region, (None, None))
            if shown_feed is not feed or version != feed.version:
                regions[region] = feed.since(version if shown_feed is feed else None)
        self._shown = {region: (feed, feed.version) for region, feed in feeds.items()}
        self._frames_sent += 1
        self.sent_stamp = clock.stamp
        self.seen_stamp = self.seen_stamp or clock.stamp
        answers, self._answers = self._answers, []
        return msgspec.json.encode(Frame(self._frames_sent, clock, regions, answers)).decode()


class Hub:
    def __init__(self, post: Callable[[Message], None]) -> None:
        """`post` takes a message to the room's owner."""
        self.clock: Clock | None = None
        self.connections: dict[str, Connection] = {}
        self._post = post
        self._members: Counter[Member] = Counter()
        self._routes: dict[Member, dict[str, FeedKey]] = {}
        self._feeds: dict[FeedKey, Feed] = {}
        self._allowances: defaultdict[tuple[str, int], Allowance] = defaultdict(Allowance)
        self._by_seat: defaultdict[int, list[Connection]] = defaultdict(list)

    def connect(self, member: Member) -> Connection:
        connection = Connection(self, member)
        self.connections[connection.id] = connection
        self._arrive(member)
        if member.seat:
            tabs = self._by_seat[member.seat]
            tabs.append(connection)
            if len(tabs) > limits.MAX_SOCKETS_A_SEAT:
                tabs[0].close()
        return connection

    def forget(self, connection: Connection) -> None:
        del self.connections[connection.id]
        self._leave(connection.member)
        if connection.member.seat:
            self._by_seat[connection.member.seat].remove(connection)

    def close(self) -> None:
        for connection in list(self.connections.values()):
            connection.close()

    def feeds_of(self, member: Member) -> dict[str, Feed]:
        keys = self._routes.get(member, {})
        return {region: self._feeds[key] for region, key in keys.items() if key in self._feeds}

    def pass_on(self, connection: Connection, message: Incoming) -> None:
        member = connection.member
        if not self._allowances[member.kind, member.seat].take():
            with translation.override(member.language):
                text = _("Slow down: you may send %(limit)s commands a second.")
            text %= {"limit": limits.COMMANDS_A_SECOND}
            connection.answer(Answer(message.id, False, text, "too_fast"))
        elif message.look and not member.seat:
            connection.member = member._replace(look=message.look)
            self._routes.setdefault(connection.member, self._routes.get(member, {}))
            self._arrive(connection.member)
            self._leave(member)
        elif message.id and message.command:
            command = bytes(message.command)
            self._post(
                Sent(member, connection.id, message.id, message.round, message.stamp, command)
            )
        else:
            connection.answer(Answer(None, False, _("A command needs an id."), "malformed"))

    def deliver(self, answers: Iterable[tuple[str, Answer]]) -> None:
        for connection_id, answer in answers:
            if connection := self.connections.get(connection_id):
                connection.answer(answer)

    def publish(self, publication: Publication) -> None:
        clock = self.clock = publication.clock
        rerouted = {m: keys for m, keys in publication.routes.items() if m in self._members}
        self._routes |= rerouted
        changed = {
            key
            for key, text in publication.texts.items()
            if self._feeds.setdefault(key, Feed()).update(text)
        }
        if rerouted:
            followed = {key for keys in self._routes.values() for key in keys.values()}
            self._feeds = {key: feed for key, feed in self._feeds.items() if key in followed}
        for connection in list(self.connections.values()):
            member = connection.member
            if connection.seen_stamp and clock.stamp - connection.seen_stamp > DROP_UNSEEN_AFTER_MS:
                connection.close()
            elif member in self._routes and (
                member in rerouted
                or clock.stamp - connection.sent_stamp >= HEARTBEAT_MS
                or not changed.isdisjoint(self._routes[member].values())
            ):
                connection.wake()

    def _arrive(self, member: Member) -> None:
        self._members[member] += 1
        self._post(Arrived(member))

    def _leave(self, member: Member) -> None:
        self._members[member] -= 1
        if not self._members[member]:
            del self._members[member]
            self._routes.pop(member, None)
        self._post(Left(member))
