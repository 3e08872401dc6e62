"""Messages on their way to a room's owner."""

import asyncio
import contextlib

from marketlab.rooms.live.protocol import Message


class Mailbox:
    def __init__(self) -> None:
        self._messages: list[Message] = []
        self._has_mail = asyncio.Event()

    def post(self, message: Message) -> None:
        self._messages.append(message)
        self._has_mail.set()

    def replace(self, messages: list[Message]) -> None:
        self._messages = messages
        self._has_mail.set()

    async def take(self, within_seconds: float) -> list[Message]:
        """All that there is, as soon as there is any."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(within_seconds):
                await self._has_mail.wait()
        self._has_mail.clear()
        taken, self._messages = self._messages, []
        return taken
