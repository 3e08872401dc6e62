"""Tells the database that this process is alive, which renews the leases of all its rooms."""

import asyncio
import logging
from concurrent.futures import ThreadPoolExecutor
from typing import Final

from django.db import Error, connection

from marketlab.databases import leave_the_pool
from marketlab.rooms.live import leases

BEAT_SECONDS: Final = 1.0

log = logging.getLogger(__name__)


async def beat_forever(process: str, has_beaten: asyncio.Event) -> None:
    """Each beat starts on the event loop, so that a process whose loop is stuck loses its rooms."""
    thread = ThreadPoolExecutor(1, "heartbeat", leave_the_pool)
    while True:
        if await asyncio.get_running_loop().run_in_executor(thread, _try_beat, process):
            has_beaten.set()
        await asyncio.sleep(BEAT_SECONDS)


def _try_beat(process: str) -> bool:
    try:
        leases.beat(process)
    except Error as error:
        log.error("Cannot reach the database: %s", error)
        connection.close()
        return False
    return True
