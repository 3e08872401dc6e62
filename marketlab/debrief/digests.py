"""Works a thing out from a room's journal once, however many ask for it at the same moment."""

import asyncio
import json
from collections.abc import Callable
from typing import Any, Final, TypeVar

import msgspec
from django.db import connections

from marketlab import workers
from marketlab.databases import give_back_connection
from marketlab.debrief.models import Digest
from marketlab.rooms.models import Room

EDITION: Final = 2
"""Raise this when slides or ledgers change, so that stored ones are made again."""

T = TypeVar("T")
Maker = Callable[[Room, int], dict[str, object]]
"""Given a room and a round's number, returns digests by name."""

_under_way: dict[tuple[int, str], asyncio.Task[None]] = {}


async def with_room(task: Callable[..., T], room: Room, *args: Any) -> T:
    """Call `task(room, *args)` in a worker. Raises `WorkRefused`."""
    return await workers.in_patient_worker(_call_with_room, task, room.pk, args)


async def digest(
    room: Room, make: Maker, number: int, name: str, kind: type[T], variant: str = ""
) -> T | None:
    """One of the digests that `make` gives, or None if it gives none of that name.

    `variant` names whatever else they depend on, such as the language.
    """
    batch = f"{EDITION}/{make.__name__}/{number}/{variant}/"
    if not await room.digests.filter(key=batch).aexists():
        await give_back_connection()
        if (job := (room.pk, batch)) not in _under_way:
            _under_way[job] = asyncio.create_task(_store(room, make, number, batch))
            _under_way[job].add_done_callback(lambda _task: _under_way.pop(job))
        # Shielded, because others still want it when the first to ask has gone.
        await asyncio.shield(_under_way[job])
    found = await room.digests.filter(key=batch + name).afirst()
    return msgspec.convert(json.loads(found.content), kind) if found else None


async def _store(room: Room, make: Maker, number: int, batch: str) -> None:
    # The row with no name marks the batch as made.
    contents = {"": ""} | await with_room(_as_json, room, make, number)
    rows = [Digest(room=room, key=batch + name, content=text) for name, text in contents.items()]
    await Digest.objects.abulk_create(rows, ignore_conflicts=True)
    await give_back_connection()  # the request that asked may have ended


def _as_json(room: Room, make: Maker, number: int) -> dict[str, str]:
    return {
        name: json.dumps(value, default=_plain, separators=(",", ":"))
        for name, value in make(room, number).items()
    }


def _plain(value: object) -> object:
    return msgspec.to_builtins(value, enc_hook=str)


def _call_with_room(task: Callable[..., T], room_id: int, args: tuple[Any, ...]) -> T:
    try:
        return task(Room.objects.get(pk=room_id), *args)
    finally:
        connections.close_all()
