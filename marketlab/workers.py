"""Runs visitors' heavy work in other processes, so that it cannot slow a live class.

A thread would hold the interpreter's lock against the sockets, and could not be stopped. These
processes yield the processor to the server, and one that overruns its time is killed and replaced.
"""

import asyncio
import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from functools import cache
from typing import ParamSpec, TypeVar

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

P = ParamSpec("P")
T = TypeVar("T")

_queue_slots = threading.BoundedSemaphore(MAX_WAITING)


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
        future: Future[T] = _pool(seconds).schedule(
            _call, args=[translation.get_language(), task, args, kwargs], timeout=seconds
        )
        return await asyncio.wrap_future(future)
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
    _pool(MAX_SECONDS).active  # noqa: B018 (reading it starts the processes)


@cache
def _pool(_seconds: int) -> ProcessPool:
    """There is one pool for each time limit: the argument is only the cache's key."""
    return ProcessPool(WORKERS, initializer=_prepare, context=multiprocessing.get_context("spawn"))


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
