import asyncio
import os
import signal
import sys
import threading
import time
from functools import partial

import django
import pytest

from marketlab import workers


def in_worker(task, *args):
    return asyncio.run(workers.in_worker(task, *args))


def test_work_runs_in_another_process_that_yields_to_the_server():
    assert in_worker(os.getpid) != os.getpid()
    assert in_worker(os.nice, 0) > os.nice(0)


def test_work_that_overruns_is_stopped_and_the_next_is_done(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(workers, "MAX_SECONDS", 0.2)
        with pytest.raises(workers.WorkRefused, match="more than the limit"):
            in_worker(time.sleep, 60)
    assert in_worker(abs, -1) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the memory limit")
def test_work_that_needs_too_much_memory_is_refused():
    with pytest.raises(workers.WorkRefused, match="too much memory"):
        in_worker(bytearray, 2 * workers.MAX_MEMORY_BYTES)


def test_a_full_queue_refuses_at_once(monkeypatch):
    monkeypatch.setattr(workers, "_queue_slots", threading.BoundedSemaphore(0))
    with pytest.raises(workers.WorkRefused, match="busy"):
        in_worker(abs, -1)


def test_work_goes_on_after_an_idle_worker_dies():
    dead = in_worker(os.getpid)
    pool = workers._pool(workers.MAX_SECONDS)
    os.kill(dead, signal.SIGTERM)
    while not pool.is_broken:
        time.sleep(0.02)
    assert workers.are_working()

    async def several():
        return await asyncio.gather(*(workers.in_worker(abs, -n) for n in range(5)))

    assert asyncio.run(several()) == [0, 1, 2, 3, 4]


def test_busy_workers_are_working_and_stalled_ones_are_replaced(monkeypatch):
    in_worker(abs, -1)
    pool = workers._pool(workers.MAX_SECONDS)

    async def crowd():
        tasks = [asyncio.create_task(workers.in_worker(time.sleep, 0.2)) for _ in range(6)]
        while len(pool._waiting) < 4:
            await asyncio.sleep(0.01)
        assert workers.are_working()
        assert workers._pool(workers.MAX_SECONDS) is pool
        with monkeypatch.context() as patch:
            patch.setattr(workers, "STALL_SECONDS", -workers.MAX_SECONDS)
            assert not workers.are_working()
        return await asyncio.gather(*tasks)

    assert asyncio.run(crowd()) == [None] * 6
    assert in_worker(abs, -1) == 1
    assert workers.are_working()


def test_workers_that_cannot_start_are_reported_until_they_can(monkeypatch):
    monkeypatch.setattr(workers, "_pools", {})
    monkeypatch.setattr(workers, "_prepare", partial(os._exit, 1))
    with pytest.raises(workers.WorkRefused, match="Try again"):
        in_worker(abs, -1)
    assert not workers.are_working()
    monkeypatch.setattr(workers, "_prepare", django.setup)
    assert in_worker(abs, -1) == 1
    assert workers.are_working()
    workers._pool(workers.MAX_SECONDS).stop()
