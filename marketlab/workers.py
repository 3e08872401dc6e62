"""Runs visitors' heavy work in other processes, so that it cannot slow a live class.

A thread would hold the interpreter's lock against the sockets, and could not be stopped. These
processes yield the processor to the server, and one that overruns its time is killed and replaced.
So is one that dies, or stops taking work.
"""

import asyncio
import logging
import multiprocessing
import os
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from typing import Any, ParamSpec, TypeVar

import django
from django.urls import get_resolver
from django.utils import translation
from django.utils.translation import gettext as _
from pebble import ProcessExpired, ProcessPool

from marketlab.databases import give_back_connection

WORKERS = 2
MAX_SECONDS = 10
MAX_PATIENT_SECONDS = 300
MAX_MEMORY_BYTES = 1024**3
MAX_WAITING = 400
STALL_SECONDS = 50
"""How long past its time limit a pool may finish nothing before it counts as stalled."""
MAX_START_SECONDS = 600
"""Workers that are short of processor time start slowly, and new ones would do no better."""
WATCH_SECONDS = 0.5

P = ParamSpec("P")
T = TypeVar("T")

log = logging.getLogger(__name__)

_queue_slots = threading.BoundedSemaphore(MAX_WAITING)
_pools: dict[float, "_Pool"] = {}
_replacing = threading.Lock()


class WorkRefused(Exception):
    """The work was not done. The message says why, for the visitor."""


async def in_worker(task: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Call a module-level function in a worker, in the visitor's language."""
    return await _within(MAX_SECONDS, task, args, kwargs)


async def in_patient_worker(task: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """The same for work that may take minutes. It has its own workers, so no sandbox waits."""
    return await _within(MAX_PATIENT_SECONDS, task, args, kwargs)


async def _within(
    seconds: int, task: Callable[..., T], args: Sequence[object], kwargs: Mapping[str, object]
) -> T:
    await give_back_connection()
    if not _queue_slots.acquire(blocking=False):
        raise WorkRefused(_("The server is busy. Try again in a moment."))
    try:
        call = [translation.get_language(), task, args, kwargs]
        for _attempt in range(2):
            with suppress(BrokenProcessPool):
                result: T = await _pool(seconds).run(_call, call)
                return result
        raise WorkRefused(_("The server is busy. Try again in a moment."))
    except TimeoutError:
        raise WorkRefused(
            _("That took more than the limit of %(seconds)s seconds. Try something smaller.")
            % {"seconds": seconds}
        ) from None
    except (MemoryError, ProcessExpired):
        raise WorkRefused(_("That needs too much memory. Try something smaller.")) from None
    finally:
        _queue_slots.release()


def warm_up() -> None:
    """Start the workers now, so that a visitor's first step does not wait for them."""
    _pool(MAX_SECONDS).probe()


def are_working() -> bool:
    """Whether the workers are getting through their work, however much of it is waiting.

    It never waits. Idle workers are given a trivial task, whose fate a later call reports.
    """
    pool = _pool(MAX_SECONDS)
    pool.probe()
    return not pool.is_stalled and (pool.has_worked or not pool.follows_failure)


class _Pool:
    """A pebble pool, which is broken for good once a worker dies while none has a task."""

    def __init__(self, seconds: float, follows_failure: bool) -> None:
        self.follows_failure = follows_failure
        """Whether the pool before it stalled or never worked, so that this one is in doubt."""
        self.has_worked = False
        self._seconds = seconds
        self._waiting: set[Future[Any]] = set()
        self._moved_at = time.monotonic()
        self._is_stopped = False
        context = multiprocessing.get_context("spawn")
        self._processes = ProcessPool(WORKERS, initializer=_prepare, context=context)

    @property
    def is_stalled(self) -> bool:
        """Busy workers never are, because each task ends or is stopped within the time limit."""
        return self._still_seconds > self._seconds + STALL_SECONDS

    @property
    def _still_seconds(self) -> float:
        return time.monotonic() - self._moved_at if self._waiting else 0

    @property
    def is_broken(self) -> bool:
        is_hopeless = (
            self.is_stalled if self.has_worked else self._still_seconds > MAX_START_SECONDS
        )
        try:
            return self._is_stopped or is_hopeless or not self._processes.active
        except (BrokenProcessPool, OSError):  # reading `active` starts the processes
            return True

    async def run(self, task: Callable[..., Any], args: Sequence[object]) -> Any:
        """Raises `BrokenProcessPool`."""
        outcome = asyncio.wrap_future(self._schedule(task, args))
        try:
            # pebble never answers the tasks that were still in its queue when it broke.
            while not (await asyncio.wait([outcome], timeout=WATCH_SECONDS))[0]:
                if self.is_broken:
                    raise BrokenProcessPool
            return outcome.result()
        finally:
            outcome.cancel()

    def probe(self) -> None:
        if not self._waiting:
            with suppress(BrokenProcessPool):
                self._schedule(os.getpid, ())

    def stop(self) -> None:
        self._is_stopped = True
        self._processes.stop()  # type: ignore[no-untyped-call]
        threading.Thread(target=self._processes.join, daemon=True).start()

    def _schedule(self, task: Callable[..., Any], args: Sequence[object]) -> Future[Any]:
        try:
            future: Future[Any] = self._processes.schedule(task, args, timeout=self._seconds)
        except (RuntimeError, OSError) as error:
            raise BrokenProcessPool from error
        if not self._waiting:
            self._moved_at = time.monotonic()
        self._waiting.add(future)
        future.add_done_callback(self._note_end)
        return future

    def _note_end(self, future: Future[Any]) -> None:
        if not future.cancelled() and not isinstance(future.exception(), BrokenProcessPool):
            self.has_worked, self._moved_at = True, time.monotonic()
        self._waiting.discard(future)


def _pool(seconds: float) -> _Pool:
    """There is one pool for each time limit."""
    with _replacing:
        if (pool := _pools.get(seconds)) is None:
            _pools[seconds] = _Pool(seconds, follows_failure=False)
        elif pool.is_broken:
            log.error("A worker process died or stopped taking work. Starting new ones.")
            _pools[seconds] = _Pool(seconds, follows_failure=pool.is_stalled or not pool.has_worked)
            pool.stop()
        return _pools[seconds]


def _prepare() -> None:
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    if sys.platform != "win32":
        os.nice(15)
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    django.setup()
    get_resolver().url_patterns  # noqa: B018 (imports every view's code ahead of use)


def _end_with_the_server() -> None:
    server = multiprocessing.parent_process()
    assert server is not None
    server.join()
    os._exit(0)


def _call(
    language: str, task: Callable[..., T], args: Sequence[object], kwargs: Mapping[str, object]
) -> T:
    with translation.override(language):
        return task(*args, **kwargs)
