"""A room's websockets."""

import asyncio
from typing import Final
from urllib.parse import parse_qs

from channels.generic.websocket import AsyncWebsocketConsumer

from marketlab.rooms.live.delivery.connection import Connection
from marketlab.rooms.live.protocol import CloseCode
from marketlab.rooms.live.transport.admission import (
    Identify,
    admit,
    by_cookies,
    by_token,
    is_same_origin,
)
from marketlab.web.asgi_types import Receive, Scope, Send

ECHO: Final = "{}"
MAX_ECHO_SECONDS: Final = 15
_DISCONNECT: Final = "websocket.disconnect"


class RoomSocket(AsyncWebsocketConsumer):  # type: ignore[misc]
    """A browser's socket, admitted by its cookies."""

    connection: Connection | None = None
    _writer: asyncio.Task[None] | None = None
    _has_left = False

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # Channels' own loop waits on its one database thread before every message, so one slow
        # query would stall every socket.
        self.scope, self.base_send, self._receive = scope, send, receive
        try:
            while not self._has_left and (message := await receive())["type"] != _DISCONNECT:
                if message["type"] == "websocket.connect":
                    await self.connect()
                elif self.connection is not None:
                    self.connection.receive(message.get("text") or message.get("bytes") or "")
        finally:
            if self.connection is not None and self._writer is not None:
                self._writer.cancel()
                self.connection.close()

    async def connect(self) -> None:
        if is_same_origin(self.scope):
            await self.enter(by_cookies)
        else:
            await self.close()

    async def enter(self, identify: Identify) -> None:
        await self.accept()
        if "echo" in parse_qs(self.scope["query_string"].decode("latin-1")):
            await self._echo()
            if self._has_left:
                return
        admitted = await admit(self.scope, identify)
        if isinstance(admitted, CloseCode):
            await self.close(admitted.value)
        else:
            self.connection = admitted
            self._writer = asyncio.create_task(self._write(admitted))

    async def _echo(self) -> None:
        """Show the browser that messages pass both ways, before admission, which can be slow."""
        try:
            async with asyncio.timeout(MAX_ECHO_SECONDS):
                self._has_left = (await self._receive())["type"] == _DISCONNECT
        except TimeoutError:
            self._has_left = True
            await self.close(CloseCode.RECONNECT.value)
        if not self._has_left:
            await self.send(ECHO)

    async def _write(self, connection: Connection) -> None:
        while (frame := await connection.next_frame()) is not None:
            await self.send(frame)
        await self.close(int(connection.close_code or CloseCode.RECONNECT))


class ProgramSocket(RoomSocket):
    """The socket of API v1, admitted by a seat's token."""

    async def connect(self) -> None:
        # No origin is checked: no cookie is read, and a web page cannot send the token's header.
        await self.enter(by_token)
