"""A cache of results computed from a room's journal. Each stored result is called a digest.

It is computed once, in a worker, however many requests ask for it at the same moment.
"""

import asyncio
import json
from collections.abc import Callable
from typing import Final, NamedTuple, TypeVar

import msgspec

from marketlab.databases import give_back_connection
from marketlab.debrief.jobs import run_job
from marketlab.debrief.models import Digest
from marketlab.rooms.models import Room

EDITION: Final = 3
"""Raise this when slides or summaries change, so that stored ones are made again."""

T = TypeVar("T")


class Recipe(NamedTuple):
    """How to make a batch of digests, such as every student's summary of one round."""

    key: str
    """Part of their stored keys. Changing it makes them all again."""
    make: Callable[[Room, int], dict[str, object]]
    """Given a room and a round's number, returns the digests by name."""


_in_progress: dict[tuple[int, str], asyncio.Task[None]] = {}


async def digest(
    room: Room, recipe: Recipe, number: int, name: str, kind: type[T], variant: str = ""
) -> T | None:
    """One of the digests that the recipe gives, or None if it gives none of that name.

    `variant` names whatever else they depend on, such as the language.
    """
    batch = f"{EDITION}/{recipe.key}/{number}/{variant}/"
    if not await room.digests.filter(key=batch).aexists():
        await give_back_connection()
        if (job := (room.pk, batch)) not in _in_progress:
            _in_progress[job] = asyncio.create_task(_store(room, recipe, number, batch))
            _in_progress[job].add_done_callback(lambda _task: _in_progress.pop(job))
        # Shielded, because others still want it when the first to ask has gone.
        await asyncio.shield(_in_progress[job])
    found = await room.digests.filter(key=batch + name).afirst()
    return msgspec.convert(json.loads(found.content), kind) if found else None


async def _store(room: Room, recipe: Recipe, number: int, batch: str) -> None:
    # The row with no name marks the batch as made.
    contents = {"": ""} | await run_job(_as_json, room, recipe, number)
    rows = [Digest(room=room, key=batch + name, content=text) for name, text in contents.items()]
    await Digest.objects.abulk_create(rows, ignore_conflicts=True)
    await give_back_connection()  # the request that asked may have ended


def _as_json(room: Room, recipe: Recipe, number: int) -> dict[str, str]:
    return {
        name: json.dumps(value, default=_plain, separators=(",", ":"))
        for name, value in recipe.make(room, number).items()
    }


def _plain(value: object) -> object:
    return msgspec.to_builtins(value, enc_hook=str)
