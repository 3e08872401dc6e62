"""Closes an instructor's screens once the sign-in that opened them no longer holds.

Each process asks the database, because the change may come from a command or another process, and
Redis may be absent or lose a message.
"""

import asyncio
import contextvars
import logging
from collections.abc import Collection
from typing import Final, NamedTuple

from django.contrib.sessions.models import Session
from django.db import Error, transaction
from django.db.models.signals import post_save
from django.dispatch import receiver

from marketlab.accounts.models import Instructor
from marketlab.rooms.fast_path import on_fast_path
from marketlab.rooms.live.cluster.active_rooms import evict_here
from marketlab.rooms.live.delivery.connection import Connection

CHECK_SECONDS: Final = 1.0

log = logging.getLogger(__name__)


class SignIn(NamedTuple):
    session_key: str
    instructor_id: int
    password_hash: str


_watched: dict[Connection, SignIn] = {}
_watcher: asyncio.Task[None] | None = None


def watch(connection: Connection, sign_in: SignIn) -> None:
    global _watcher
    _watched[connection] = sign_in
    if _watcher is None or _watcher.done():
        _watcher = asyncio.create_task(_watch_all(), context=contextvars.Context())


async def _watch_all() -> None:
    while _watched:
        await asyncio.sleep(CHECK_SECONDS)
        for connection in [each for each in _watched if each.is_closed]:
            del _watched[connection]
        try:
            await on_fast_path(_close_lapsed)
        except Error as error:
            log.warning("Cannot check instructors' sign-ins: %s", error)


@receiver(post_save, sender=Instructor)
def _check_at_once(**_details: object) -> None:
    transaction.on_commit(_close_lapsed)


def _close_lapsed() -> None:
    for sign_in in _lapsed(set(_watched.copy().values())):
        evict_here(sign_in.session_key)


def _lapsed(sign_ins: Collection[SignIn]) -> list[SignIn]:
    active = Instructor.objects.filter(
        pk__in=[each.instructor_id for each in sign_ins], is_active=True
    )
    passwords = dict(active.values_list("pk", "password"))
    sessions = Session.objects.filter(pk__in=[each.session_key for each in sign_ins])
    keys = set(sessions.values_list("pk", flat=True))
    return [
        each
        for each in sign_ins
        if each.session_key not in keys or passwords.get(each.instructor_id) != each.password_hash
    ]
