"""The task that owns a room: the only one that writes to it."""

import asyncio
import contextlib
import contextvars
import logging
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, Final, TypeVar

from django.contrib.sessions.models import Session
from django.db import connections, transaction
from django.db.models.signals import post_delete
from django.dispatch import receiver

from marketlab.rooms.limits import MAX_LIVE_SOLO_ROOMS
from marketlab.rooms.live.classroom import Fenced
from marketlab.rooms.live.desk import Desk
from marketlab.rooms.live.hub import Hub
from marketlab.rooms.live.protocol import Message
from marketlab.rooms.models import Room

TICK_SECONDS: Final = 0.1
# Sending one frame to everyone takes longer in a big hall, so the tick grows with it.
TICK_SECONDS_A_CONNECTION: Final = 0.0004
IDLE_SECONDS: Final = 60
SOLO_IDLE_SECONDS: Final = 3

T = TypeVar("T")

log = logging.getLogger(__name__)

_owners: dict[int, "Owner"] = {}


def hub_for(room: Room) -> Hub | None:
    """The room's hub, waking the room if need be. None if too many are playing alone."""
    if room.pk not in _owners:
        playing_alone = sum(
            each.is_solo and bool(each.hub.connections) for each in _owners.values()
        )
        if room.is_solo and playing_alone >= MAX_LIVE_SOLO_ROOMS:
            return None
        _owners[room.pk] = Owner(room)
    return _owners[room.pk].hub


@receiver(post_delete, sender=Session)
def _close_screens_on_sign_out(instance: Session, **_details: Any) -> None:
    holder = instance.session_key
    for owner in list(_owners.values()):
        transaction.on_commit(partial(owner.loop.call_soon_threadsafe, owner.hub.drop, holder))


class Owner:
    def __init__(self, room: Room) -> None:
        self.hub = Hub(self._post)
        self.is_solo = room.is_solo
        self.loop = asyncio.get_running_loop()
        self._room_id = room.pk
        self._inbox: list[Message] = []
        self._has_mail = asyncio.Event()
        # Its own thread, and so its own database connection: no other query can hold it up.
        self._thread = ThreadPoolExecutor(1, f"room-{room.code}")
        # A fresh context, because the room outlives the request that happened to wake it.
        self._task = asyncio.create_task(self._live(), context=contextvars.Context())

    def _post(self, message: Message) -> None:
        self._inbox.append(message)
        self._has_mail.set()

    async def _live(self) -> None:
        try:
            await self._serve(await self._on_thread(Desk, self._room_id))
        except (Fenced, Room.DoesNotExist):
            pass
        except Exception:
            log.exception("Room %s has stopped; it loads again on the next visit", self._room_id)
        finally:
            del _owners[self._room_id]
            self.hub.close()
            self._thread.submit(connections.close_all)
            self._thread.shutdown(wait=False)

    async def _serve(self, desk: Desk) -> None:
        next_tick = last_used = time.monotonic()
        idle_seconds = SOLO_IDLE_SECONDS if self.is_solo else IDLE_SECONDS
        while self.hub.connections or time.monotonic() - last_used < idle_seconds:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(next_tick - time.monotonic()):
                    await self._has_mail.wait()
            self._has_mail.clear()
            batch, self._inbox = self._inbox, []
            self.hub.deliver(await self._on_thread(desk.work, batch))
            if (now := time.monotonic()) >= next_tick:
                self.hub.publish(await self._on_thread(desk.publish))
                crowd_seconds = TICK_SECONDS_A_CONNECTION * len(self.hub.connections)
                next_tick = now + max(TICK_SECONDS, crowd_seconds)
            if self.hub.connections or desk.classroom.rate:
                last_used = now

    async def _on_thread(self, work: Callable[..., T], *args: Any) -> T:
        return await self.loop.run_in_executor(self._thread, work, *args)
