import asyncio
import contextlib

from marketlab.rooms.live.messages import ToOwner


class Mailbox:
    """Messages on their way to a room's owner, which takes them in batches."""

    def __init__(self) -> None:
        self._messages: list[ToOwner] = []
        self._has_mail = asyncio.Event()

    def post(self, message: ToOwner) -> None:
        self._messages.append(message)
        self._has_mail.set()

    def replace(self, messages: list[ToOwner]) -> None:
        self._messages = messages
        self._has_mail.set()

    async def take(self, within_seconds: float) -> list[ToOwner]:
        """Every waiting message, as soon as there is one. It is empty if none comes in time."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(within_seconds):
                await self._has_mail.wait()
        self._has_mail.clear()
        taken, self._messages = self._messages, []
        return taken
