"""The loop that owns a room: the only one that writes to it."""

import asyncio
import contextlib
import gc
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Final, TypeVar, TypeVarTuple

from django.db import Error, connections

from marketlab.databases import leave_the_pool
from marketlab.rooms.live import leases
from marketlab.rooms.live.cluster.mailbox import Mailbox
from marketlab.rooms.live.cluster.relay import RemoteGateway
from marketlab.rooms.live.delivery.gateway import Gateway
from marketlab.rooms.live.processor import CommandProcessor

TICK_SECONDS: Final = 0.1
MAX_TICK_SECONDS: Final = 0.6
# Sending a frame to everyone takes longer in a crowd, so the tick grows with the connections.
# These count over the whole process, because all its rooms share one core.
TICK_SECONDS_PER_CONNECTION: Final = 0.0004
# A commit costs the same for one command as for ten, so a busy room lets them gather a little.
GATHER_SECONDS_PER_ROOM: Final = 0.005
# Other rooms wait this long for one room's work. Anything longer, such as an OptiMark cycle, then
# runs alongside theirs.
TURN_SECONDS: Final = 0.05
IDLE_SECONDS: Final = 60
SOLO_IDLE_SECONDS: Final = 3

T = TypeVar("T")
Args = TypeVarTuple("Args")

_owned_gateways: set[Gateway] = set()
_turn = asyncio.Lock()


class RoomOwner:
    """Feeds batches of messages to the room's processor, and hands the results to its gateways."""

    def __init__(self, gateway: Gateway, remotes: set[RemoteGateway], mailbox: Mailbox) -> None:
        self._gateway, self._remotes, self._mailbox = gateway, remotes, mailbox
        # The room has its own thread and database connection, so no other query can hold it up.
        self._thread = ThreadPoolExecutor(1, "room", leave_the_pool)

    async def serve(self, room_id: int, lease: leases.Lease) -> None:
        """Returns once the room has been idle for a while. Raises `Fenced`."""
        _owned_gateways.add(self._gateway)
        try:
            await self._serve(await self._on_thread(CommandProcessor, room_id, lease.epoch))
        finally:
            _owned_gateways.remove(self._gateway)
            self._thread.submit(_release, room_id, lease)
            self._thread.shutdown(wait=False)

    @property
    def _is_watched(self) -> bool:
        return bool(self._gateway.connections or self._remotes)

    async def _serve(self, processor: CommandProcessor) -> None:
        next_tick = last_used = time.monotonic()
        idle_seconds = SOLO_IDLE_SECONDS if processor.classroom.room.is_solo else IDLE_SECONDS
        while self._is_watched or time.monotonic() - last_used < idle_seconds:
            batch = await self._mailbox.take(next_tick - time.monotonic())
            was_playing = processor.classroom.round is not None
            answers = await self._on_thread(processor.process, batch)
            for gateway in self._gateways():
                gateway.deliver(answers)
            if (
                was_playing
                and processor.classroom.round is None
                and not processor.classroom.room.is_solo
            ):
                # `serve` makes automatic collections rare. The end of a round is a moment when the
                # class will not notice the pause.
                await self._on_thread(gc.collect)
            rooms = sum(bool(gateway.connections) for gateway in _owned_gateways)
            if (now := time.monotonic()) >= next_tick:
                publication = await self._on_thread(processor.publish, rooms)
                for gateway in self._gateways():
                    gateway.publish(publication)
                next_tick = now + self._tick_seconds()
            elif batch:
                await asyncio.sleep(
                    min(GATHER_SECONDS_PER_ROOM * rooms, TICK_SECONDS, next_tick - now)
                )
            if self._is_watched or processor.classroom.rate:
                last_used = now

    def _tick_seconds(self) -> float:
        here = sum(len(gateway.connections) for gateway in _owned_gateways)
        crowd = max([here, *(remote.subscriptions.subscribers.total() for remote in self._remotes)])
        return min(max(TICK_SECONDS, TICK_SECONDS_PER_CONNECTION * crowd), MAX_TICK_SECONDS)

    def _gateways(self) -> list[Gateway | RemoteGateway]:
        return [*self._remotes, self._gateway]

    async def _on_thread(self, work: Callable[[*Args], T], *args: *Args) -> T:
        """Rooms take turns, because threads that compete for the interpreter all finish late."""
        async with _turn:
            done = asyncio.get_running_loop().run_in_executor(self._thread, work, *args)
            await asyncio.wait([done], timeout=TURN_SECONDS)
        return await done


def _release(room_id: int, lease: leases.Lease) -> None:
    # If this fails, the room's next visitor is relayed to this process, which loads it again.
    with contextlib.suppress(Error):
        leases.release(room_id, lease)
    connections.close_all()
