"""The two ends of a link: a hub whose room is owned elsewhere, and that owner's view of it."""

from collections.abc import Callable
from typing import Final

from msgspec.structs import replace

from marketlab.rooms.live.audience import Audience
from marketlab.rooms.live.exchange import Link
from marketlab.rooms.live.hub import Hub
from marketlab.rooms.live.mailbox import Mailbox
from marketlab.rooms.live.protocol import (
    Answers,
    Left,
    Message,
    Outcome,
    Publication,
    Sent,
)

LOOK_UP_SECONDS: Final = 0.1


async def relay(hub: Hub, mailbox: Mailbox, link: Link) -> None:
    """Pass messages both ways, until the link closes or the hub is empty."""

    def show(outcomes: list[Outcome]) -> None:
        for outcome in outcomes:
            if isinstance(outcome, Answers):
                hub.deliver(outcome)
            else:
                hub.publish(outcome)

    link.on_contents = show
    mailbox.replace(hub.arrivals())
    try:
        while hub.connections and not link.is_closed:
            if messages := await mailbox.take(LOOK_UP_SECONDS):
                link.send(messages)
    finally:
        link.close()


class Guest:
    """Stands in for another process's hub. Each feed crosses once, however many follow it there."""

    def __init__(self, link: Link, post: Callable[[Message], None], guests: set["Guest"]) -> None:
        self.link = link
        self.audience = Audience()
        self._post, self._guests = post, guests
        self._prefix = f"{link.name}/"
        link.on_contents, link.on_close = self._receive, self._leave
        link.send([])
        guests.add(self)

    def deliver(self, answers: Answers) -> None:
        own = [
            (connection.removeprefix(self._prefix), answer)
            for connection, answer in answers.by_connection
            if connection.startswith(self._prefix)
        ]
        texts = self.audience.followed_among(answers.texts)
        if own or texts:
            self.link.send([Answers(own, texts)])

    def publish(self, publication: Publication) -> None:
        self.link.send([self.audience.take_share(publication)])

    def _receive(self, messages: list[Message]) -> None:
        for message in messages:
            if isinstance(message, Sent):
                self._post(replace(message, connection=self._prefix + message.connection))
            else:
                self.audience.note(message)
                self._post(message)

    def _leave(self) -> None:
        self._guests.remove(self)
        for member in self.audience.members.elements():
            self._post(Left(member))
