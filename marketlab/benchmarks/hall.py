"""A lecture hall against the real server: how soon a command is confirmed, and is on every screen.

The server is another process on loopback, with throw-away data. Students join through the join
page and the browsers' socket, and each room is one market. Each student acts on a fixed schedule,
once in two seconds on average, and latency counts from the scheduled moment, so a slow server
cannot slow the load. A command is on a screen once that has a market picture drawn after it.

Then everyone acts within 200 ms, and then everyone reconnects at once. CPU and memory are the
server processes' own, without workers or services.
"""

import asyncio
from time import perf_counter
from typing import Any, Final

from django.core.management.base import CommandError, CommandParser

from marketlab.benchmarks import load, sites
from marketlab.benchmarks.client import Json, first_instructor
from marketlab.benchmarks.heavy_work import HeavyWork
from marketlab.benchmarks.load import Student
from marketlab.benchmarks.server import Server
from marketlab.benchmarks.workloads import WORKLOADS
from marketlab.rooms.limits import MAX_SEATS

BURST_SECONDS: Final = 0.2
MAX_SECONDS: Final = 3_000
SPARE_SECONDS: Final = 300


def add_arguments(parser: CommandParser) -> None:
    parser.add_argument("--students", type=int, default=300, help="in each room")
    parser.add_argument("--activity", choices=list(WORKLOADS), default="opening-bell")
    parser.add_argument("--rooms", type=int, default=1)
    parser.add_argument("--seconds", type=int, default=30, help="of steady trading")
    parser.add_argument(
        "--heavy", action="store_true", help="beside an OptiMark cycle, an export and a comparison"
    )
    sites.add_site_arguments(parser)


def measure(options: dict[str, Any]) -> dict[str, Any]:
    students, rooms, seconds = options["students"], options["rooms"], options["seconds"]
    if min(students, rooms) < 1 or students * rooms > MAX_SEATS:
        raise CommandError(f"Use from 1 to {MAX_SEATS:,} students in all.")
    if not 1 <= seconds <= MAX_SECONDS:
        raise CommandError(f"--seconds goes from 1 to {MAX_SECONDS:,}.")
    with sites.throw_away_site(options) as servers:
        return asyncio.run(_run(servers, options))


async def _run(servers: list[Server], options: dict[str, Any]) -> Json:
    name, seconds, server = options["activity"], options["seconds"], servers[0]
    workload = WORKLOADS[name]
    instructor = await first_instructor(server)
    heavy = await HeavyWork.prepared(server, instructor) if options["heavy"] else None
    codes = load.open_rooms(
        server, load.one_market(name, seconds + SPARE_SECONDS), options["rooms"]
    )
    hosts = [instructor.through(servers[n % len(servers)].url) for n in range(len(codes))]
    consoles, projectors = [
        [await host.watch(code, kind) for host, code in zip(hosts, codes, strict=True)]
        for kind in ("console", "projector")
    ]
    began = perf_counter()
    students = await load.join_all(servers, codes, options["students"], workload)
    figures: Json = {"students": len(students), "join_seconds": perf_counter() - began}
    await load.open_trading(consoles, students)

    trading = asyncio.create_task(load.trade(students, seconds))
    beside = asyncio.create_task(heavy.run(seconds)) if heavy else None
    usage = await _usage(servers, students, seconds)
    steady = await trading
    await asyncio.sleep(2)
    figures |= load.latencies("", steady, students) | usage | (await beside if beside else {})
    figures["commands"] = len(steady)
    figures["accepted_percent"] = (
        100 * sum(bool(o and o.answer["ok"]) for o in steady) / len(steady)
    )

    start = perf_counter() + 0.5
    dues = [start + student.chance.uniform(0, BURST_SECONDS) for student in students]
    burst = await asyncio.gather(*map(Student.act_at, students, dues))
    await asyncio.sleep(2)
    figures |= load.latencies("burst_", burst, students)

    figures["reconnect_seconds"] = await load.reconnect(students)
    await asyncio.gather(
        *(s.close() for s in (*consoles, *projectors, *(s.phone for s in students)))
    )
    if not workload.is_public:
        figures |= {key: None for key in figures if "screens" in key}
    return figures | {"lost": load.lost([*steady, *burst], server)}


async def _usage(servers: list[Server], students: list[Student], seconds: int) -> Json:
    def bytes_sent() -> int:
        return sum(student.phone.bytes for student in students)

    cpu, sent, memory = sites.cpu_seconds(servers), bytes_sent(), 0.0
    for _tenth in range(10):
        await asyncio.sleep(seconds / 10)
        memory = max(memory, sites.memory_mb(servers))
    return {
        "cpu_percent": 100 * (sites.cpu_seconds(servers) - cpu) / seconds,
        "memory_mb": memory,
        "bytes_a_second_a_student": (bytes_sent() - sent) / seconds / len(students),
    }
