"""All comparisons together get one worker fewer than there are, so a sandbox always finds one."""

import asyncio
from collections.abc import Callable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from django.utils.translation import gettext as _

from marketlab import workers

MAX_WAITING = 300

T = TypeVar("T")


class _Line:
    def __init__(self) -> None:
        self.turn = asyncio.Semaphore(max(workers.WORKERS - 1, 1))
        self.length = 0


_lines: WeakKeyDictionary[asyncio.AbstractEventLoop, _Line] = WeakKeyDictionary()


async def in_turn(task: Callable[..., T], *args: Any) -> T:
    line = _lines.setdefault(asyncio.get_running_loop(), _Line())
    if line.length >= MAX_WAITING:
        raise workers.WorkRefused(_("The server is busy. Try again in a moment."))
    line.length += 1
    try:
        await line.turn.acquire()
    finally:
        line.length -= 1
    work = asyncio.ensure_future(workers.in_worker(task, *args))
    work.add_done_callback(lambda _work: line.turn.release())
    # If the visitor leaves, the piece runs out. Cancelling it would kill and restart the worker.
    return await asyncio.shield(work)
