"""A room's websockets."""

import asyncio
from typing import Any, Final
from urllib.parse import parse_qs

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from django.conf import settings

from marketlab.rooms.live.hub import Connection
from marketlab.rooms.live.owner import hub_for
from marketlab.rooms.live.protocol import Kind, Member
from marketlab.rooms.models import Room
from marketlab.rooms.seating import seat_of, teaches
from marketlab.web.visitors import known_visitor

# Daphne lets an application close only with 1000, or 3000 to 4999.
COME_BACK: Final = 4000
NOT_YOURS: Final = 4003


class RoomSocket(AsyncWebsocketConsumer):  # type: ignore[misc]
    connection: Connection | None = None
    _writer: asyncio.Task[None] | None = None

    async def __call__(self, scope: dict[str, Any], receive: Any, send: Any) -> None:
        # Channels' own loop waits on its one database thread before every message, so one slow
        # query would stall every socket.
        self.scope, self.base_send = scope, send
        try:
            while (message := await receive())["type"] != "websocket.disconnect":
                if message["type"] == "websocket.connect":
                    await self.connect()
                elif self.connection is not None and not self.connection.is_closed:
                    self.connection.receive(message.get("text") or message.get("bytes") or "")
        finally:
            if self.connection is not None and self._writer is not None:
                self._writer.cancel()
                self.connection.close()

    async def connect(self) -> None:
        if not self._is_same_origin():
            await self.close()
            return
        found = await database_sync_to_async(self.identify)()
        await self.accept()
        if found is None:
            await self.close(NOT_YOURS)
        elif (hub := hub_for(found[0])) is None:
            await self.close(COME_BACK)
        else:
            self.connection = hub.connect(found[1])
            self._writer = asyncio.create_task(self._write(self.connection))

    def identify(self) -> tuple[Room, Member] | None:
        """The room and who is asking, or None if they have no place in it."""
        route = self.scope["url_route"]["kwargs"]
        query = {k: v[0] for k, v in parse_qs(self.scope["query_string"].decode("latin-1")).items()}
        language = query.get("language", "")
        language = language if language in dict(settings.LANGUAGES) else settings.LANGUAGE_CODE
        room = Room.objects.filter(code=route["code"]).first()
        user = self.scope["user"]
        if room is None:
            return None
        if route["kind"] != Kind.SEAT:
            return (room, Member(Kind(route["kind"]), language)) if teaches(user, room) else None
        seat = seat_of(room, user, known_visitor(self.scope["cookies"]), query.get("as", ""))
        return None if seat is None else (room, Member(Kind.SEAT, language, seat.number))

    def _is_same_origin(self) -> bool:
        """Cookies would otherwise let any site that a student visits trade in their name."""
        headers = {name: value.decode("latin-1") for name, value in self.scope["headers"]}
        origin = headers.get(b"origin", "")
        schemes = ("http://", "https://")
        own = [f"{scheme}{headers.get(b'host', '')}" for scheme in schemes]
        return origin in own or (bool(origin) and origin == settings.PUBLIC_URL)

    async def _write(self, connection: Connection) -> None:
        while (frame := await connection.next_frame()) is not None:
            await self.send(frame)
        await self.close(COME_BACK)
