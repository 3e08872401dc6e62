import threading

import pytest

pytest.importorskip("redis")

from django.core.cache.backends.redis import RedisCache
from redis import TimeoutError as RedisTimeout

from marketlab.rooms.live.cluster import bus
from marketlab.web import shared_cache


def test_one_request_waits_for_a_frozen_redis_and_it_is_used_again_once_back(monkeypatch):
    thawed, asked = threading.Event(), []

    def answer(_cache, key, *_rest):
        if threading.current_thread() is threading.main_thread():
            asked.append(key)
        if not thawed.is_set():
            raise RedisTimeout
        return "from Redis"

    for name in ("get", "set"):
        monkeypatch.setattr(RedisCache, name, answer)
    monkeypatch.setattr(shared_cache, "RETRY_SECONDS", 0.01)
    cache = shared_cache.SharedCache("redis://127.0.0.1", {})
    cache.set("misses", 3)
    assert [cache.get("misses") for _ in range(4)] == [3] * 4
    assert asked == ["misses"]
    thawed.set()
    with shared_cache._outage:
        pass
    assert cache.get("misses") == "from Redis"


def test_an_eviction_does_not_wait_for_a_frozen_redis(db, monkeypatch):
    thawed, sent = threading.Event(), []

    class Layer:
        async def send(self, process, _message):
            thawed.wait(30)
            sent.append(process)

    monkeypatch.setattr(bus, "get_channel_layer", Layer)
    bus.leases.beat("another")
    bus.broadcast_eviction("a visitor")
    assert sent == []
    thawed.set()
    bus._evicting.submit(int).result()
    assert sent == ["another"]
