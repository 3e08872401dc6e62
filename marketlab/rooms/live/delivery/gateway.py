"""One process's connections to one room."""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import Final

from django.utils import translation
from django.utils.translation import gettext as _

from marketlab.rooms import limits
from marketlab.rooms.live.delivery.connection import Connection
from marketlab.rooms.live.delivery.feeds import Feed
from marketlab.rooms.live.delivery.subscriptions import Subscriptions
from marketlab.rooms.live.delivery.token_bucket import TokenBucket
from marketlab.rooms.live.messages import (
    AnswerBatch,
    Arrived,
    CommandSent,
    FeedKey,
    Left,
    Publication,
    Subscriber,
    ToOwner,
)
from marketlab.rooms.live.protocol import (
    Answer,
    ClientKind,
    ClientMessage,
    Clock,
    CloseCode,
    Region,
)

HEARTBEAT_MS: Final = 1_500
"""A client gets a frame at least this often, so that it can tell a quiet room from a dead link."""
DROP_UNSEEN_AFTER_MS: Final = 90_000


class Gateway:
    """Forwards clients' commands to the room's owner, and fans its answers and drawings out.

    It runs on the event loop, and works alike whether the owner is in this process or another.
    """

    def __init__(self, post: Callable[[ToOwner], None]) -> None:
        """`post` takes a message to the room's owner."""
        self.clock: Clock | None = None
        self.connections: dict[str, Connection] = {}
        self.subscriptions = Subscriptions()
        self._post = post
        self._feeds: dict[FeedKey, Feed] = {}
        # Each seat has a limit of its own, so one that floods is slowed alone.
        self._rate_limits: defaultdict[int | ClientKind, TokenBucket] = defaultdict(
            lambda: TokenBucket(limits.COMMANDS_PER_SECOND, limits.COMMAND_BURST)
        )
        self._by_seat: defaultdict[int, list[Connection]] = defaultdict(list)

    def connect(self, subscriber: Subscriber, credential: str) -> Connection:
        connection = Connection(self, subscriber, credential)
        self.connections[connection.id] = connection
        self._announce(Arrived(subscriber))
        tabs = self._by_seat[subscriber.seat]
        most = limits.MAX_SOCKETS_PER_SEAT if subscriber.seat else limits.MAX_INSTRUCTOR_SOCKETS
        if len(tabs) >= most:
            # Close the one that has been silent longest, which is probably dead. If it is alive,
            # the code tells it not to reconnect and displace another in turn.
            min(tabs, key=lambda tab: tab.seen_stamp or math.inf).close(CloseCode.TOO_MANY_TABS)
        tabs.append(connection)
        return connection

    def forget(self, connection: Connection) -> None:
        del self.connections[connection.id]
        self._announce(Left(connection.subscriber))
        self._by_seat[connection.subscriber.seat].remove(connection)

    def evict(self, credential: str) -> None:
        for connection in [
            each for each in self.connections.values() if each.credential == credential
        ]:
            connection.close()

    def close(self) -> None:
        for connection in list(self.connections.values()):
            connection.close()

    def arrivals(self) -> list[ToOwner]:
        """The messages that introduce this gateway's connections to a new owner."""
        return [Arrived(subscriber) for subscriber in self.subscriptions.subscribers.elements()]

    def feeds_of(self, subscriber: Subscriber) -> dict[Region, Feed]:
        keys = self.subscriptions.routes.get(subscriber, {})
        return {region: self._feeds[key] for region, key in keys.items() if key in self._feeds}

    def forward(self, connection: Connection, message: ClientMessage) -> None:
        subscriber = connection.subscriber
        if not self._rate_limits[subscriber.seat or subscriber.kind].take():
            with translation.override(subscriber.language):
                text = _("Slow down: you may send %(limit)s commands a second.")
            text %= {"limit": limits.COMMANDS_PER_SECOND}
            connection.answer(Answer(message.id, False, text, "too_fast"))
        elif message.view_options and not subscriber.seat:
            connection.subscriber = subscriber._replace(view_options=message.view_options)
            routes = self.subscriptions.routes
            routes.setdefault(connection.subscriber, routes.get(subscriber, {}))
            self._announce(Arrived(connection.subscriber))
            self._announce(Left(subscriber))
        elif message.id and message.command:
            fields = (message.round, message.stamp, bytes(message.command), message.is_repeat)
            self._post(CommandSent(subscriber, connection.id, message.id, *fields))
        else:
            with translation.override(subscriber.language):
                connection.answer(Answer(None, False, _("A command needs an id."), "malformed"))

    def deliver(self, answers: AnswerBatch) -> None:
        for key, text in self.subscriptions.followed_among(answers.texts).items():
            if self._feeds.setdefault(key, Feed()).update(text):
                for tab in self._by_seat[int(key.subject)]:
                    tab.wake()
        for connection_id, answer in answers.by_connection:
            if connection := self.connections.get(connection_id):
                connection.answer(answer)

    def publish(self, whole: Publication) -> None:
        """Take in a tick, and wake the connections that it concerns."""
        publication = self.subscriptions.follow(whole)
        clock = self.clock = publication.clock
        rerouted, routes = publication.routes, self.subscriptions.routes
        changed = {
            key
            for key, text in publication.texts.items()
            if self._feeds.setdefault(key, Feed()).update(text)
        }
        if rerouted:
            followed = self.subscriptions.followed
            self._feeds = {key: feed for key, feed in self._feeds.items() if key in followed}
        for connection in list(self.connections.values()):
            subscriber = connection.subscriber
            if connection.seen_stamp and clock.stamp - connection.seen_stamp > DROP_UNSEEN_AFTER_MS:
                connection.close()
            elif rerouted.get(subscriber) == {}:
                connection.close(CloseCode.NOT_ADMITTED)
            elif subscriber in routes and (
                subscriber in rerouted
                or clock.stamp - connection.sent_stamp >= HEARTBEAT_MS
                or not changed.isdisjoint(routes[subscriber].values())
            ):
                connection.wake()

    def _announce(self, message: Arrived | Left) -> None:
        self.subscriptions.note(message)
        self._post(message)
