import asyncio
from concurrent.futures import ThreadPoolExecutor

from marketlab import workers
from marketlab.compare import throttle


def run(coroutine):
    # A thread of its own, since the browser tests leave a loop running in this one.
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, coroutine).result()


async def settle():
    for _ in range(5):
        await asyncio.sleep(0)


def test_comparisons_leave_a_worker_free_even_when_visitors_leave(monkeypatch):
    started = []
    monkeypatch.setattr(throttle, "MAX_WAITING", 2)

    async def visitors():
        finish = asyncio.Event()

        async def in_worker(task, number):
            started.append(number)
            await finish.wait()
            return task(number)

        monkeypatch.setattr(workers, "in_worker", in_worker)
        asking = [
            asyncio.ensure_future(throttle.in_shared_worker(str, number)) for number in range(4)
        ]
        await settle()
        asking[0].cancel()
        asking[1].cancel()
        await settle()
        assert started == [0]
        finish.set()
        return await asyncio.gather(*asking[2:], return_exceptions=True)

    served, refused = run(visitors())
    assert (served, started) == ("2", [0, 2])
    assert isinstance(refused, workers.WorkRefused)
