"""Runs a debrief's heavy work in a worker process."""

from collections.abc import Callable
from typing import TypeVar, TypeVarTuple

from django.db import connections

from marketlab import workers
from marketlab.rooms.models import Room

T = TypeVar("T")
Args = TypeVarTuple("Args")


async def run_job(job: Callable[[Room, *Args], T], room: Room, *args: *Args) -> T:
    """Call `job(room, *args)` in a worker, which loads the room afresh. Raises `WorkRefused`."""
    return await workers.in_patient_worker(_call_with_room, job, room.pk, args)


def _call_with_room(job: Callable[..., T], room_id: int, args: tuple[object, ...]) -> T:
    try:
        return job(Room.objects.get(pk=room_id), *args)
    finally:
        connections.close_all()
