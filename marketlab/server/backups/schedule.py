"""Decides when a class is over, and has the site backed up then.

Nobody tells the site that a class has ended, so this reads it from the finished rounds.
"""

import asyncio
import logging
import math
import time
from collections.abc import Callable
from typing import Final

from channels.db import database_sync_to_async
from django.db import connection
from django.db.models import Count, Max, QuerySet

from marketlab import workers
from marketlab.rooms.models import RoomRound
from marketlab.server.backups import automatic
from marketlab.web import kept_backups

QUIET_SECONDS: Final = 600
"""A class that stops before its last round is over once no round has ended for this long."""
GAP_SECONDS: Final = 600
"""Between two attempts, so that a campus is not copied without pause."""

log = logging.getLogger(__name__)


class BackupSchedule:
    def __init__(self, seconds: Callable[[], float] = time.monotonic) -> None:
        self._seconds = seconds
        self._mark: str | None = None
        self._newest_round = 0
        # At a start, anything unsaved is due: the last server may have been stopped as class ended.
        self._due_at = self._tried_at = -math.inf

    async def back_up_if_due(self) -> None:
        if not (mark := await database_sync_to_async(self._due_mark, thread_sensitive=False)()):
            return
        self._tried_at = self._seconds()
        try:
            if connection.vendor == "sqlite":  # it copies without the interpreter's lock
                await asyncio.to_thread(_back_up, mark)
            else:
                await workers.in_patient_worker(_back_up, mark)
        except (automatic.BackupFailed, workers.WorkRefused) as failure:
            log.error("The automatic backup failed, and will be tried again: %s", failure)
            kept_backups.failure = str(failure)
        else:
            kept_backups.failure = ""

    def _due_mark(self) -> str:
        now = self._seconds()
        found = _class_rounds().aggregate(count=Count("pk"), newest=Max("pk", default=0))
        mark = "{count} rounds, up to {newest}".format(**found) if found["count"] else ""
        if self._mark not in (None, mark):
            is_waiting = self._mark not in ("", automatic.saved_mark()) and self._due_at <= now
            if not is_waiting:
                self._due_at = now if self._has_a_last_round_ended() else now + QUIET_SECONDS
        self._mark, self._newest_round = mark, found["newest"]
        if mark in ("", automatic.saved_mark()):
            kept_backups.failure = ""
            return ""
        return mark if now >= max(self._due_at, self._tried_at + GAP_SECONDS) else ""

    def _has_a_last_round_ended(self) -> bool:
        new = _class_rounds().filter(pk__gt=self._newest_round).select_related("room")
        return any(each.plan_index == len(each.room.outline.rounds) - 1 for each in new)


def _class_rounds() -> QuerySet[RoomRound]:
    return RoomRound.objects.filter(is_finished=True, room__instructor__isnull=False)


def _back_up(mark: str) -> None:
    try:
        automatic.after_class(mark)
    finally:
        connection.close()
