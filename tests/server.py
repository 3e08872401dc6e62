import asyncio
from concurrent.futures import ThreadPoolExecutor
from functools import wraps
from pathlib import Path

from marketlab.benchmarks.server import Server

__all__ = ["ROOT", "Server", "awaited", "finish"]

ROOT = Path(__file__).parents[1]


def finish(coroutine):
    # On a thread, because Playwright keeps the main one's event loop after the browser tests.
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, coroutine).result()


def awaited(test):
    @wraps(test)
    def run(*args, **kwargs):
        finish(test(*args, **kwargs))

    return run
