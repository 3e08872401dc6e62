"""A lecture hall against the real server: how soon a command is confirmed, and is on every screen.

The server is another process on loopback, with throw-away data. Students join through the join
page and the browsers' socket, and each room is one market. Each student acts on a fixed schedule,
once in two seconds on average, and latency counts from the scheduled moment, so a slow server
cannot slow the load. A command is on a screen once that has a market picture drawn after it.

Then everyone acts within 200 ms, and then everyone reconnects at once. CPU and memory are the
server process's, read from /proc.
"""

import asyncio
import os
from bisect import bisect_right
from collections.abc import Sequence
from pathlib import Path
from random import Random
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any, Final, NamedTuple

import msgspec
from django.core.management.base import CommandError, CommandParser

from engines.simulation.activity import write_activity
from marketlab.benchmarks.client import Browser, Json, Screen, first_instructor, start_trading
from marketlab.benchmarks.crashes import NOT_JOURNALLED, journalled_ids
from marketlab.benchmarks.hall_orders import WORKLOADS, Workload
from marketlab.benchmarks.server import Server
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.limits import MAX_SEATS

MEAN_GAP_SECONDS: Final = 2.0
BURST_SECONDS: Final = 0.2
JOINING_AT_ONCE: Final = 20
MAX_SECONDS: Final = 3_000

_OPEN_ROOMS: Final = """
import sys
from engines.simulation.activity import read_activity
from marketlab.accounts.models import Instructor
from marketlab.rooms.seating import open_room
activity = read_activity(sys.stdin.buffer.read())
print(*(open_room(activity, Instructor.objects.get()).code for _ in range({rooms})))
"""


def add_arguments(parser: CommandParser) -> None:
    parser.add_argument("--students", type=int, default=300, help="in each room")
    parser.add_argument("--activity", choices=list(WORKLOADS), default="opening-bell")
    parser.add_argument("--rooms", type=int, default=1)
    parser.add_argument("--seconds", type=int, default=30, help="of steady trading")


def measure(options: dict[str, Any]) -> dict[str, Any]:
    students, rooms, seconds = options["students"], options["rooms"], options["seconds"]
    if min(students, rooms) < 1 or students * rooms > MAX_SEATS:
        raise CommandError(f"Use from 1 to {MAX_SEATS:,} students in all.")
    if not 1 <= seconds <= MAX_SECONDS:
        raise CommandError(f"--seconds goes from 1 to {MAX_SECONDS:,}.")
    with TemporaryDirectory() as folder, Server(folder) as server:
        return asyncio.run(_run(server, options["activity"], students, rooms, seconds))


class Outcome(NamedTuple):
    code: str
    due: float
    answered: float
    stamp: int
    """Of the last picture drawn before the answer."""
    answer: Json


class Phone(Screen):
    """Notes when each market picture came. Patches are not applied, to spare the processor."""

    def __init__(self, socket: Any) -> None:
        self.stamps: list[int] = []
        self.arrivals: list[float] = []
        self.bytes = 0
        super().__init__(socket)
        self.on_frame = self._count

    def _count(self, raw: str) -> None:
        self.bytes += len(raw.encode())

    def _apply(self, frame: Json) -> None:
        self.clock = frame["clock"]
        if "market" in frame.get("regions", ()):
            self.stamps.append(self.clock["stamp"])
            self.arrivals.append(perf_counter())
        for answer in frame.get("answers", ()):
            self.answers[answer["id"]] = answer | {"at": perf_counter(), **self.clock}


class Student:
    phone: Phone
    seat: int
    chance: Random

    def __init__(self, server: Server, code: str, workload: Workload) -> None:
        self.browser, self.code = Browser(server.url), code
        self._workload = workload
        self._open_order = ""

    async def connect(self) -> None:
        self.phone = Phone(await self.browser.socket(self.code))
        await self.phone.until(lambda: self.phone.clock)

    async def act_at(self, due: float) -> Outcome | None:
        """None if no answer came."""
        await asyncio.sleep(due - perf_counter())
        command = self._workload.step(self.seat, self._open_order, self.chance)
        self._open_order = ""
        try:
            answer = await self.phone.send(self.phone.message(**command))
        except (ConnectionError, TimeoutError):
            return None
        if command["do"] != "cancel":
            self._open_order = answer.get("order") or self._open_order
        return Outcome(self.code, due, answer["at"], answer["stamp"], answer)

    async def trade(self, start: float, seconds: float) -> list[Outcome | None]:
        acts, due = [], start + self.chance.uniform(0, MEAN_GAP_SECONDS)
        while due < start + seconds:
            await asyncio.sleep(due - perf_counter())
            acts.append(asyncio.create_task(self.act_at(due)))
            due += self.chance.expovariate(1 / MEAN_GAP_SECONDS)
        return list(await asyncio.gather(*acts))


async def _run(server: Server, name: str, size: int, rooms: int, seconds: int) -> dict[str, Any]:
    workload = WORKLOADS[name]
    instructor = await first_instructor(server)
    codes = _open_rooms(server, name, rooms, seconds)
    consoles = [await instructor.watch(code, "console") for code in codes]
    projectors = [await instructor.watch(code, "projector") for code in codes]
    began = perf_counter()
    students = await _join(server, codes, size, workload)
    figures: dict[str, Any] = {"students": len(students), "join_seconds": perf_counter() - began}
    for console in consoles:
        await start_trading(console)
    await asyncio.gather(*(s.phone.until(s.phone.stamps.__len__) for s in students))
    await asyncio.sleep(2 + size / 200)  # the first private pictures, which a briefing would cover

    start, cpu, sent = perf_counter(), _cpu_seconds(server), sum(s.phone.bytes for s in students)
    trading = asyncio.gather(*(student.trade(start, seconds) for student in students))
    memory = []
    for _tenth in range(10):
        await asyncio.sleep(seconds / 10)
        memory.append(_memory_mb(server))
    cpu, sent = _cpu_seconds(server) - cpu, sum(s.phone.bytes for s in students) - sent
    steady = [outcome for own in await trading for outcome in own]
    await asyncio.sleep(2)
    figures |= _latencies("", steady, students) | {
        "commands": len(steady),
        "accepted_percent": 100 * sum(bool(o and o.answer["ok"]) for o in steady) / len(steady),
        "cpu_percent": 100 * cpu / seconds,
        "memory_mb": max(memory),
        "memory_mb_by_tenth": [round(each) for each in memory],
        "bytes_a_second_a_student": sent / seconds / len(students),
    }

    start = perf_counter() + 0.5
    dues = [start + student.chance.uniform(0, BURST_SECONDS) for student in students]
    burst = await asyncio.gather(*map(Student.act_at, students, dues))
    await asyncio.sleep(2)
    figures |= _latencies("burst_", burst, students)

    await asyncio.gather(*(student.phone.close() for student in students))
    start = perf_counter()
    await asyncio.gather(*(student.connect() for student in students))
    figures["reconnect_seconds"] = perf_counter() - start
    await asyncio.gather(
        *(s.close() for s in (*consoles, *projectors, *(s.phone for s in students)))
    )
    if not workload.is_public:
        figures |= {key: None for key in figures if "screens" in key}
    return figures | {"lost": _lost([*steady, *burst], server)}


def _open_rooms(server: Server, name: str, rooms: int, seconds: int) -> list[str]:
    replace, workload, shipped = (
        msgspec.structs.replace,
        WORKLOADS[name],
        shipped_activities()[name],
    )
    plan = shipped.rounds[workload.plan]
    activity = replace(
        shipped,
        group_size=0,
        rounds=(replace(plan, seconds=seconds + 300, settings=plan.settings | workload.settings),),
        roles=tuple(
            replace(role, share=int(role.name in workload.roles)) for role in shipped.roles
        ),
    )
    script = _OPEN_ROOMS.format(rooms=rooms)
    done = server.manage(
        "shell", "--no-imports", "-c", script, given=write_activity(activity).decode()
    )
    done.check_returncode()
    return done.stdout.split()


async def _join(server: Server, codes: list[str], size: int, workload: Workload) -> list[Student]:
    places = asyncio.Semaphore(JOINING_AT_ONCE)

    async def join(code: str, number: int) -> Student:
        async with places:
            student = Student(server, code, workload)
            await student.browser.join(code, f"Student {number}")
            await student.browser.fetch(f"/room/{code}/")
            await student.connect()
            return student

    students = await asyncio.gather(*(join(code, n) for code in codes for n in range(size)))
    # Roles are dealt in turn by seat number, which only the server knows.
    query = "SELECT code, nickname, number FROM rooms_seat JOIN rooms_room r ON r.id = room_id"
    seats = {(code, nickname): number for code, nickname, number in server.rows(query)}
    for index, student in enumerate(students):
        student.seat = seats[student.code, f"Student {index % size}"]
        student.chance = Random(index)
    return students


def _latencies(prefix: str, all_sent: Sequence[Outcome | None], students: list[Student]) -> Json:
    outcomes = [outcome for outcome in all_sent if outcome]
    last_screen: dict[tuple[str, int], float | None] = {}
    for code, stamp in {(each.code, each.stamp) for each in outcomes}:
        phones = [student.phone for student in students if student.code == code]
        places = [(phone.arrivals, bisect_right(phone.stamps, stamp)) for phone in phones]
        is_everywhere = all(place < len(arrivals) for arrivals, place in places)
        last_screen[code, stamp] = max(a[place] for a, place in places) if is_everywhere else None
    shown = [
        at - each.due
        for each in outcomes
        if each.answer["ok"] and (at := last_screen[each.code, each.stamp])
    ]
    acknowledged = [each.answered - each.due for each in outcomes]
    return _summary(f"{prefix}ack", acknowledged) | _summary(f"{prefix}screens", shown)


def _summary(name: str, seconds: list[float]) -> Json:
    if len(seconds) < 2:
        return {f"{name}_median_ms": None, f"{name}_p99_ms": None}
    p99 = quantiles(seconds, n=100, method="inclusive")[-1]
    return {f"{name}_median_ms": 1000 * median(seconds), f"{name}_p99_ms": 1000 * p99}


def _lost(outcomes: Sequence[Outcome | None], server: Server) -> int:
    """Commands with no answer, and those that the market answered but the journal lacks."""
    journal = journalled_ids(server)
    return sum(
        each is None
        or (each.answer.get("reason") not in NOT_JOURNALLED and each.answer["id"] not in journal)
        for each in outcomes
    )


def _cpu_seconds(server: Server) -> float:
    fields = _proc(server, "stat").rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK") if fields else 0


def _memory_mb(server: Server) -> float:
    pages = _proc(server, "statm").split()
    return int(pages[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6 if pages else 0


def _proc(server: Server, name: str) -> str:
    path = Path("/proc", str(server.process.pid), name)
    return path.read_text() if path.exists() else ""
