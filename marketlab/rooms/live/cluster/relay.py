"""The two ends of a link: a gateway whose room is owned elsewhere, and that owner's view of it."""

from collections.abc import Callable
from typing import Final

from msgspec.structs import replace

from marketlab.rooms.live.cluster.links import Link
from marketlab.rooms.live.cluster.mailbox import Mailbox
from marketlab.rooms.live.delivery.gateway import Gateway
from marketlab.rooms.live.delivery.subscriptions import Subscriptions
from marketlab.rooms.live.messages import (
    AddressedAnswer,
    AnswerBatch,
    CommandSent,
    FromOwner,
    Left,
    Publication,
    ToOwner,
)

CHECK_SECONDS: Final = 0.1
"""How often a quiet relay checks whether it is still needed."""


async def relay(gateway: Gateway, mailbox: Mailbox, link: Link) -> None:
    """Pass messages both ways, until the link closes or the gateway has no connections."""

    def receive(messages: list[FromOwner]) -> None:
        for message in messages:
            if isinstance(message, AnswerBatch):
                gateway.deliver(message)
            else:
                gateway.publish(message)

    link.on_contents = receive
    mailbox.replace(gateway.arrivals())
    try:
        while gateway.connections and not link.is_closed:
            if messages := await mailbox.take(CHECK_SECONDS):
                link.send(messages)
    finally:
        link.close()


class RemoteGateway:
    """The owner's proxy for the gateway of another process.

    It sends each feed across once, however many connections follow it there.
    """

    def __init__(
        self, link: Link, post: Callable[[ToOwner], None], remotes: set["RemoteGateway"]
    ) -> None:
        self.link = link
        self.subscriptions = Subscriptions()
        self._post, self._remotes = post, remotes
        self._prefix = f"{link.name}/"
        link.on_contents, link.on_close = self._receive, self._leave
        link.send([])
        remotes.add(self)

    def deliver(self, answers: AnswerBatch) -> None:
        own = [
            AddressedAnswer(connection.removeprefix(self._prefix), answer)
            for connection, answer in answers.by_connection
            if connection.startswith(self._prefix)
        ]
        texts = self.subscriptions.followed_among(answers.texts)
        if own or texts:
            self.link.send([AnswerBatch(own, texts)])

    def publish(self, publication: Publication) -> None:
        self.link.send([self.subscriptions.follow(publication)])

    def _receive(self, messages: list[ToOwner]) -> None:
        for message in messages:
            if isinstance(message, CommandSent):
                self._post(replace(message, connection=self._prefix + message.connection))
            else:
                self.subscriptions.note(message)
                self._post(message)

    def _leave(self) -> None:
        self._remotes.remove(self)
        for subscriber in self.subscriptions.subscribers.elements():
            self._post(Left(subscriber))
