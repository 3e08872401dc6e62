"""The loop that owns a room: the only one that writes to it."""

import asyncio
import contextlib
import gc
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Final, TypeVar

from django.db import Error, connections

from marketlab.databases import leave_the_pool
from marketlab.rooms.live import leases
from marketlab.rooms.live.desk import Desk
from marketlab.rooms.live.hub import Hub
from marketlab.rooms.live.mailbox import Mailbox
from marketlab.rooms.live.relay import Guest

TICK_SECONDS: Final = 0.1
MAX_TICK_SECONDS: Final = 0.6
# Sending a frame to everyone takes longer in a crowd, so the tick grows with the connections.
# These count over the whole process, because all its rooms share one core.
TICK_SECONDS_A_CONNECTION: Final = 0.0004
# A commit costs the same for one command as for ten, so a busy room lets them gather a little.
GATHER_SECONDS_A_ROOM: Final = 0.005
# After this, long work such as an OptiMark cycle goes on beside the other rooms'.
TURN_SECONDS: Final = 0.05
IDLE_SECONDS: Final = 60
SOLO_IDLE_SECONDS: Final = 3

T = TypeVar("T")

_hubs_owned: set[Hub] = set()
_turn = asyncio.Lock()


class Owner:
    def __init__(self, hub: Hub, guests: set[Guest], mailbox: Mailbox) -> None:
        self._hub, self._guests, self._mailbox = hub, guests, mailbox
        # Its own thread, and so its own database connection: no other query can hold it up.
        self._thread = ThreadPoolExecutor(1, "room", leave_the_pool)

    async def serve(self, room_id: int, lease: leases.Lease) -> None:
        """Returns once the room has been idle for a while. Raises `Fenced`."""
        _hubs_owned.add(self._hub)
        try:
            await self._serve(await self._on_thread(Desk, room_id, lease.epoch))
        finally:
            _hubs_owned.remove(self._hub)
            self._thread.submit(_put_away, room_id, lease)
            self._thread.shutdown(wait=False)

    @property
    def _is_watched(self) -> bool:
        return bool(self._hub.connections or self._guests)

    async def _serve(self, desk: Desk) -> None:
        next_tick = last_used = time.monotonic()
        idle_seconds = SOLO_IDLE_SECONDS if desk.classroom.room.is_solo else IDLE_SECONDS
        while self._is_watched or time.monotonic() - last_used < idle_seconds:
            batch = await self._mailbox.take(next_tick - time.monotonic())
            was_playing = desk.classroom.round is not None
            answers = await self._on_thread(desk.work, batch)
            for hub in self._hubs():
                hub.deliver(answers)
            if was_playing and desk.classroom.round is None and not desk.classroom.room.is_solo:
                # The server seldom collects by itself, and this class will not notice the pause.
                await self._on_thread(gc.collect)
            rooms = sum(bool(hub.connections) for hub in _hubs_owned)
            if (now := time.monotonic()) >= next_tick:
                publication = await self._on_thread(desk.publish, rooms)
                for hub in self._hubs():
                    hub.publish(publication)
                next_tick = now + self._tick_seconds()
            elif batch:
                await asyncio.sleep(
                    min(GATHER_SECONDS_A_ROOM * rooms, TICK_SECONDS, next_tick - now)
                )
            if self._is_watched or desk.classroom.rate:
                last_used = now

    def _tick_seconds(self) -> float:
        here = sum(len(hub.connections) for hub in _hubs_owned)
        crowd = max([here, *(guest.audience.members.total() for guest in self._guests)])
        return min(max(TICK_SECONDS, TICK_SECONDS_A_CONNECTION * crowd), MAX_TICK_SECONDS)

    def _hubs(self) -> list[Hub | Guest]:
        return [*self._guests, self._hub]

    async def _on_thread(self, work: Callable[..., T], *args: Any) -> T:
        """Rooms take turns, because threads that compete for the interpreter all finish late."""
        async with _turn:
            done = asyncio.get_running_loop().run_in_executor(self._thread, work, *args)
            await asyncio.wait([done], timeout=TURN_SECONDS)
        return await done


def _put_away(room_id: int, lease: leases.Lease) -> None:
    with contextlib.suppress(Error):  # then the room's next visitor is relayed here, and wakes it
        leases.release(room_id, lease)
    connections.close_all()
