"""A long class, to show whether the server's memory and connections stay flat.

The hall's load runs in rounds of a few minutes. After each, everyone reconnects twice at once.
Every round also has sockets that never read. Memory is taken as each round's trading ends.
"""

import asyncio
from typing import Any, Final

from django.core.management.base import CommandError, CommandParser

from marketlab.benchmarks import load, sites
from marketlab.benchmarks.client import Json, first_instructor
from marketlab.benchmarks.server import Server
from marketlab.benchmarks.workloads import WORKLOADS
from marketlab.rooms.limits import MAX_ROUNDS_PLAYED, MAX_SEATS

ACTIVITY: Final = "opening-bell"
STALLED_SOCKETS: Final = 10
MAX_ROUND_SECONDS: Final = 3_000


def add_arguments(parser: CommandParser) -> None:
    parser.add_argument("--students", type=int, default=300)
    parser.add_argument("--rounds", type=int, default=10)
    parser.add_argument("--seconds", type=int, default=180, help="of trading in each round")
    sites.add_site_arguments(parser)


def measure(options: dict[str, Any]) -> dict[str, Any]:
    for name, most in (
        ("students", MAX_SEATS),
        ("rounds", MAX_ROUNDS_PLAYED),
        ("seconds", MAX_ROUND_SECONDS),
    ):
        if not 1 <= options[name] <= most:
            raise CommandError(f"--{name} goes from 1 to {most:,}.")
    with sites.throw_away_site(options) as servers:
        return asyncio.run(
            _run(servers, options["students"], options["rounds"], options["seconds"])
        )


async def _run(servers: list[Server], size: int, rounds: int, seconds: int) -> Json:
    instructor = await first_instructor(servers[0])
    [code] = load.open_rooms(servers[0], load.one_market(ACTIVITY, seconds + 300))
    console, projector = [await instructor.watch(code, kind) for kind in ("console", "projector")]
    students = await load.join_all(servers, [code], size, WORKLOADS[ACTIVITY])
    by_round, commands, lost = [], 0, 0
    for _round in range(rounds):
        stalled = [await student.browser.socket(code) for student in students[:STALLED_SOCKETS]]
        for socket in stalled:
            socket.transport.pause_reading()
        await load.open_trading([console], students)
        outcomes = await load.trade(students, seconds)
        by_round.append(
            {
                "memory_mb": sites.memory_mb(servers),
                "open_files": sites.open_files(servers),
                "ack_p99_ms": load.latencies("", outcomes, students)["ack_p99_ms"] or 0,
            }
        )
        await console.do("end_round")
        commands, lost = commands + len(outcomes), lost + load.lost(outcomes, servers[0])
        for socket in stalled:
            socket.transport.abort()
        for _wave in range(2):
            await load.reconnect(students)
    await asyncio.gather(*(s.close() for s in (console, projector, *(s.phone for s in students))))
    series = {f"{key}_by_round": [round(each[key]) for each in by_round] for key in by_round[0]}
    return {"commands": commands, "lost": lost} | series
