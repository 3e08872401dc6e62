"""Whether this process could serve a lesson. However often it is asked, the checks are few."""

import asyncio
import time
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Final, NamedTuple

from django.contrib.contenttypes.models import ContentType
from django.db import Error, connection

from marketlab import workers
from marketlab.databases import leave_the_pool

FRESH_SECONDS: Final = 1.0
MAX_CHECK_SECONDS: Final = 5.0


class _Check(NamedTuple):
    started: float
    failures: Future[list[str]]


# A thread and a connection of its own, so that a crowd of requests does not look like a fault.
_thread = ThreadPoolExecutor(1, "health", leave_the_pool)
_latest: _Check | None = None


async def failing_parts() -> list[str]:
    global _latest
    now = time.monotonic()
    if _latest is None or (_latest.failures.done() and now - _latest.started >= FRESH_SECONDS):
        _latest = _Check(now, _thread.submit(_check))
    started, failures = _latest
    if not failures.done() and (left := started + MAX_CHECK_SECONDS - now) > 0:
        await asyncio.wait([asyncio.wrap_future(failures)], timeout=left)
    return failures.result() if failures.done() else ["database"]


def _check() -> list[str]:
    parts = {"database": _database_answers(), "workers": workers.are_working()}
    return [name for name, is_working in parts.items() if not is_working]


def _database_answers() -> bool:
    try:
        return ContentType.objects.exists()  # every site has these rows
    except Error:
        return False
    finally:
        connection.close()
