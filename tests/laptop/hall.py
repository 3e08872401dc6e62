"""Seats a hall under another platform's limits: `python -m tests.laptop.hall win32 1200`.

Each phone also keeps six connections open after joining, as a browser does.
"""

import asyncio
import os
import sys
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

import django

from tests.laptop.simulated import simulated_server

SPARE_CONNECTIONS = 6
MAX_SECONDS = 420


async def play(server, seats, seconds):
    from marketlab.benchmarks import load, sites
    from marketlab.benchmarks.client import first_instructor
    from marketlab.benchmarks.crashes import journalled_ids
    from marketlab.benchmarks.workloads import WORKLOADS

    async def hold_connection():
        _reader, writer = await asyncio.open_connection("127.0.0.1", server.port)
        held.callback(writer.close)

    instructor = await first_instructor(server)
    (code,) = load.open_rooms(server, load.one_market("opening-bell", 600))
    console = await instructor.watch(code, "console")
    with ExitStack() as held:
        async with asyncio.timeout(MAX_SECONDS):
            students = await load.join_all([server], [code], seats, WORKLOADS["opening-bell"])
            for _ in students:
                await asyncio.gather(*(hold_connection() for _ in range(SPARE_CONNECTIONS)))
            await instructor.fetch("/healthz?live")
            open_files = sites.open_files([server])
            await load.open_trading([console], students)
            outcomes = await load.trade(students, seconds)
    accepted = {each.answer["id"] for each in outcomes if each and each.answer["ok"]}
    await asyncio.gather(console.close(), *(student.phone.close() for student in students))
    return {
        "seats": len(students),
        "open_files": open_files,
        "orders": len(outcomes),
        "unanswered": outcomes.count(None),
        "accepted": len(accepted),
        "not_journalled": len(accepted - journalled_ids(server).keys()),
    }


def main(platform, seats):
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from marketlab.server.capacity import allow_more_open_files

    allow_more_open_files()
    with TemporaryDirectory() as folder, simulated_server(Path(folder), platform) as server:
        print(asyncio.run(play(server, int(seats), seconds=10)), server.errors)


if __name__ == "__main__":
    main(*sys.argv[1:])
