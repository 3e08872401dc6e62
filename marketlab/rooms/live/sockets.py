"""A room's websockets."""

import asyncio
from collections.abc import Callable
from typing import Any

from channels.generic.websocket import AsyncWebsocketConsumer

from marketlab.rooms.live.admission import (
    Identity,
    Scope,
    admit,
    by_cookies,
    by_token,
    is_same_origin,
)
from marketlab.rooms.live.hub import Connection
from marketlab.rooms.live.protocol import Closing


class RoomSocket(AsyncWebsocketConsumer):  # type: ignore[misc]
    connection: Connection | None = None
    _writer: asyncio.Task[None] | None = None

    async def __call__(self, scope: Scope, receive: Any, send: Any) -> None:
        # Channels' own loop waits on its one database thread before every message, so one slow
        # query would stall every socket.
        self.scope, self.base_send = scope, send
        try:
            while (message := await receive())["type"] != "websocket.disconnect":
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

    async def enter(self, identify: Callable[[Scope], Identity | None]) -> None:
        await self.accept()
        admitted = await admit(self.scope, identify)
        if isinstance(admitted, Closing):
            await self.close(admitted.value)
        else:
            self.connection = admitted
            self._writer = asyncio.create_task(self._write(admitted))

    async def _write(self, connection: Connection) -> None:
        while (frame := await connection.next_frame()) is not None:
            await self.send(frame)
        await self.close(int(connection.closing or Closing.COME_BACK))


class ProgramSocket(RoomSocket):
    async def connect(self) -> None:
        # No origin is checked: no cookie is read, and a web page cannot send the token's header.
        await self.enter(by_token)
