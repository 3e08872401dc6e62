"""A cache that all processes share through Redis, and that each keeps for itself without it."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Final

from django.core.cache.backends.locmem import LocMemCache
from django.core.cache.backends.redis import RedisCache
from redis import RedisError

RETRY_SECONDS: Final = 1.0

_outage = threading.Lock()
"""Held while Redis is away. Only a background thread asks it then, so no request waits for it."""


def _with_fallback(name: str) -> Callable[..., Any]:
    def call(cache: "SharedCache", *args: Any, **kwargs: Any) -> Any:
        if not _outage.locked():
            try:
                return getattr(RedisCache, name)(cache, *args, **kwargs)
            except RedisError:
                if _outage.acquire(blocking=False):
                    threading.Thread(target=_await_return, args=[cache], daemon=True).start()
        return getattr(cache.fallback, name)(*args, **kwargs)

    return call


def _await_return(cache: RedisCache) -> None:
    try:
        while True:
            time.sleep(RETRY_SECONDS)
            with suppress(RedisError):
                RedisCache.set(cache, "is-back", True, 1)
                return
    finally:
        _outage.release()


class SharedCache(RedisCache):
    """Students can still join while Redis is away, and guesses are still counted."""

    fallback = LocMemCache("without-redis", {"OPTIONS": {"MAX_ENTRIES": 50_000}})

    add = _with_fallback("add")
    get = _with_fallback("get")
    incr = _with_fallback("incr")
    set = _with_fallback("set")
