"""A cache that all processes share through Redis, and that each keeps for itself without it."""

from collections.abc import Callable
from typing import Any

from django.core.cache.backends.locmem import LocMemCache
from django.core.cache.backends.redis import RedisCache
from redis import RedisError


def _with_fallback(name: str) -> Callable[..., Any]:
    def call(cache: "SharedCache", *args: Any, **kwargs: Any) -> Any:
        try:
            return getattr(RedisCache, name)(cache, *args, **kwargs)
        except RedisError:
            return getattr(cache.fallback, name)(*args, **kwargs)

    return call


class SharedCache(RedisCache):
    """Students can still join while Redis is away, and guesses are still counted."""

    fallback = LocMemCache("without-redis", {"OPTIONS": {"MAX_ENTRIES": 50_000}})

    add = _with_fallback("add")
    get = _with_fallback("get")
    incr = _with_fallback("incr")
    set = _with_fallback("set")
