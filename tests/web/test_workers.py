import asyncio
import os
import sys
import threading
import time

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
    monkeypatch.setattr(workers, "_places", threading.BoundedSemaphore(0))
    with pytest.raises(workers.WorkRefused, match="busy"):
        in_worker(abs, -1)
