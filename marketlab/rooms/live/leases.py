"""Which process owns a room. The database decides, by its own clock.

A process keeps all of its rooms by one heartbeat. Once that has stopped for a lease's length,
another may claim them. Each claim raises the room's epoch, and a commit under an older epoch is
refused, so a process that was only frozen can do no harm when it wakes.
"""

from datetime import timedelta
from typing import Final, NamedTuple

from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now

from marketlab.rooms.models import Room, ServerProcess

LEASE: Final = timedelta(seconds=4)
FORGOTTEN_AFTER: Final = timedelta(days=1)
_HOLD: Final = f"UPDATE {Room._meta.db_table} SET epoch = epoch WHERE id = %s AND epoch = %s"
_END_TRANSACTIONS: Final = """
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE application_name = %s AND usename = current_user AND xact_start < now() - interval '1 s'
"""


class Fenced(Exception):
    """Another owner has claimed the room since, or it has been deleted."""


class Lease(NamedTuple):
    """The process that owns a room, and the epoch under which it may write."""

    owner: str
    epoch: int


def beat(process: str) -> None:
    if not ServerProcess.objects.filter(name=process).update(seen=Now()):
        ServerProcess.objects.filter(seen__lt=Now() - FORGOTTEN_AFTER).delete()
        ServerProcess.objects.create(name=process, seen=Now())


def living() -> QuerySet[ServerProcess]:
    return ServerProcess.objects.filter(seen__gt=Now() - LEASE)


@transaction.atomic
def claim(room_id: int, process: str = "") -> Lease:
    """Take the room unless another living process has it. Returns whose it is now.

    A site's only process has no name, and always takes it.
    """
    room = Room.objects.filter(pk=room_id)
    rivals = living().exclude(name=process).values("name")
    free = room.exclude(owner__in=rivals) if process else room
    if process:
        _end_transactions_of(free.exclude(owner=process).values_list("owner", flat=True).first())
    free.update(owner=process, epoch=F("epoch") + 1)
    if (found := room.values_list("owner", "epoch").first()) is None:
        raise Fenced
    return Lease(*found)


def _end_transactions_of(lapsed: str | None) -> None:
    """An owner that froze in the middle of a commit still has the room's row locked."""
    if lapsed:
        with connection.cursor() as cursor:
            cursor.execute(_END_TRANSACTIONS, [lapsed])


def hold(room_id: int, epoch: int) -> None:
    """Keep any claim waiting until this transaction ends. Raises `Fenced` if one came first."""
    with connection.cursor() as cursor:
        cursor.execute(_HOLD, [room_id, epoch])
        if not cursor.rowcount:
            raise Fenced


def release(room_id: int, lease: Lease) -> None:
    if lease.owner:
        Room.objects.filter(pk=room_id, epoch=lease.epoch).update(owner="")
