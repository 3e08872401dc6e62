"""All comparisons together get one worker fewer than there are, so a sandbox always finds one."""

import asyncio
from collections.abc import Callable
from typing import TypeVar
from weakref import WeakKeyDictionary

from django.utils.translation import gettext as _

from marketlab import workers

MAX_WAITING = 300

T = TypeVar("T")


class _Throttle:
    """The workers that comparisons may use, and how many requests are waiting for one."""

    def __init__(self) -> None:
        self.free_workers = asyncio.Semaphore(max(workers.WORKERS - 1, 1))
        self.waiting = 0


_throttles: WeakKeyDictionary[asyncio.AbstractEventLoop, _Throttle] = WeakKeyDictionary()


async def in_shared_worker(job: Callable[..., T], *args: object) -> T:
    throttle = _throttles.setdefault(asyncio.get_running_loop(), _Throttle())
    if throttle.waiting >= MAX_WAITING:
        raise workers.WorkRefused(_("The server is busy. Try again in a moment."))
    throttle.waiting += 1
    try:
        await throttle.free_workers.acquire()
    finally:
        throttle.waiting -= 1
    work = asyncio.ensure_future(workers.in_worker(job, *args))
    work.add_done_callback(lambda _work: throttle.free_workers.release())
    # If the visitor leaves, the job still finishes: cancelling it would restart the worker.
    return await asyncio.shield(work)
