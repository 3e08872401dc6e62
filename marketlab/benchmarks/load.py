"""A simulated class: it joins by the real page, trades on a schedule, and times what it sees."""

import asyncio
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import cycle
from random import Random
from statistics import median, quantiles
from time import perf_counter
from typing import Final, NamedTuple

from msgspec.structs import replace
from websockets.asyncio.client import ClientConnection

from engines.simulation.activity import Activity, write_activity
from marketlab.benchmarks.client import Browser, Json, Screen, start_trading
from marketlab.benchmarks.crashes import NOT_JOURNALLED, journalled_ids
from marketlab.benchmarks.server import Server
from marketlab.benchmarks.workloads import WORKLOADS, Workload
from marketlab.rooms.activities import shipped_activities

MEAN_GAP_SECONDS: Final = 2.0
JOINING_AT_ONCE: Final = 20

_OPEN_ROOMS: Final = """
import sys
from engines.simulation.activity import read_activity
from marketlab.accounts.models import Instructor
from marketlab.rooms.seating import open_room
activity = read_activity(sys.stdin.buffer.read())
print(*(open_room(activity, Instructor.objects.get()).code for _ in range({rooms})))
"""


class Outcome(NamedTuple):
    """One command: when it was due to be sent, and when and how it was answered."""

    student: "Student"
    due: float
    answered: float
    stamp: int
    """Of the last picture drawn before the answer."""
    answer: Json


class Phone(Screen):
    """Notes when each market picture came. Patches are not applied, to spare the processor."""

    def __init__(self, socket: ClientConnection) -> None:
        self.stamps: list[int] = []
        self.arrivals: list[float] = []
        self.own_arrivals: list[float] = []
        self.bytes = 0
        super().__init__(socket)
        self.on_frame = self._count

    def _count(self, raw: str) -> None:
        self.bytes += len(raw.encode())

    def _apply(self, frame: Json) -> None:
        self.clock = frame["clock"]
        now = perf_counter()
        if "own" in frame.get("regions", ()):
            self.own_arrivals.append(now)
        if "market" in frame.get("regions", ()):
            self.stamps.append(self.clock["stamp"])
            self.arrivals.append(now)
        for answer in frame.get("answers", ()):
            self.answers[answer["id"]] = answer | {"at": now, **self.clock}


class Student:
    """Sends its workload's commands on a schedule that does not wait for the answers."""

    phone: Phone
    seat: int
    chance: Random

    def __init__(self, server: Server, code: str, workload: Workload) -> None:
        self.browser, self.code = Browser(server.url), code
        self._workload = workload
        self._open_order = ""

    def begin_round(self) -> None:
        self._open_order = ""
        self.phone.stamps.clear()
        self.phone.arrivals.clear()
        self.phone.own_arrivals.clear()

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
        return Outcome(self, due, answer["at"], answer["stamp"], answer)

    async def trade(self, start: float, seconds: float) -> list[Outcome | None]:
        acts, due = [], start + self.chance.uniform(0, MEAN_GAP_SECONDS)
        while due < start + seconds:
            await asyncio.sleep(due - perf_counter())
            acts.append(asyncio.create_task(self.act_at(due)))
            due += self.chance.expovariate(1 / MEAN_GAP_SECONDS)
        return list(await asyncio.gather(*acts))


def one_market(name: str, seconds: int, **settings: object) -> Activity:
    """The activity cut down to its workload's round, with the whole class in one group."""
    workload, shipped = WORKLOADS[name], shipped_activities()[name]
    plan = shipped.rounds[workload.plan]
    plan = replace(plan, seconds=seconds, settings=plan.settings | workload.settings | settings)
    roles = tuple(replace(role, share=int(role.name in workload.roles)) for role in shipped.roles)
    return replace(shipped, group_size=0, rounds=(plan,), roles=roles)


def open_rooms(server: Server, activity: Activity, rooms: int = 1) -> list[str]:
    return server.shell(_OPEN_ROOMS.format(rooms=rooms), write_activity(activity).decode()).split()


async def join_all(
    servers: list[Server], codes: list[str], size: int, workload: Workload
) -> list[Student]:
    """Students are dealt to the site's processes in turn."""
    turn = cycle(servers)
    places = asyncio.Semaphore(JOINING_AT_ONCE)

    async def join(code: str, number: int) -> Student:
        async with places:
            student = Student(next(turn), code, workload)
            await student.browser.load(f"/join/{code}/")
            await student.browser.join(code, f"Student {number}")
            await student.browser.load(f"/room/{code}/")
            await student.connect()
            return student

    students = await asyncio.gather(*(join(code, n) for code in codes for n in range(size)))
    # Roles are dealt in turn by seat number, which only the server knows.
    query = "SELECT code, nickname, number FROM rooms_seat JOIN rooms_room r ON r.id = room_id"
    seats = {(code, nickname): number for code, nickname, number in servers[0].rows(query)}
    for index, student in enumerate(students):
        student.seat = seats[student.code, f"Student {index % size}"]
        student.chance = Random(index)
    return students


async def open_trading(consoles: list[Screen], students: list[Student]) -> None:
    for student in students:
        student.begin_round()
    for console in consoles:
        await start_trading(console)
    await asyncio.gather(*(s.phone.until(s.phone.stamps.__len__) for s in students))
    # Wait for each seat's own regions to be drawn. In a real class the briefing gives that time.
    await asyncio.sleep(2 + len(students) / len(consoles) / 200)


async def trade(students: list[Student], seconds: float) -> list[Outcome | None]:
    start = perf_counter()
    by_student = await asyncio.gather(*(student.trade(start, seconds) for student in students))
    return [outcome for own in by_student for outcome in own]


async def reconnect(students: list[Student]) -> float:
    """All at once. Returns the seconds until the last has its screen again."""
    await asyncio.gather(*(student.phone.close() for student in students))
    start = perf_counter()
    await asyncio.gather(*(student.connect() for student in students))
    return perf_counter() - start


def latencies(prefix: str, all_sent: Sequence[Outcome | None], students: list[Student]) -> Json:
    outcomes = [outcome for outcome in all_sent if outcome]
    last_screen: dict[tuple[str, int], float | None] = {}
    for code, stamp in {(each.student.code, each.stamp) for each in outcomes}:
        phones = [student.phone for student in students if student.code == code]
        places = [(phone.arrivals, bisect_right(phone.stamps, stamp)) for phone in phones]
        is_everywhere = all(place < len(arrivals) for arrivals, place in places)
        last_screen[code, stamp] = max(a[place] for a, place in places) if is_everywhere else None
    shown = [
        at - each.due
        for each in outcomes
        if each.answer["ok"] and (at := last_screen[each.student.code, each.stamp])
    ]
    own_shown = []
    for each in outcomes:
        times = each.student.phone.own_arrivals
        if each.answer["ok"] and (place := bisect_left(times, each.answered)) < len(times):
            own_shown.append(times[place] - each.due)
    acknowledged = [each.answered - each.due for each in outcomes]
    return (
        _summary(f"{prefix}ack", acknowledged)
        | {f"{prefix}ack_worst_ms": 1000 * max(acknowledged, default=0)}
        | _summary(f"{prefix}own_orders", own_shown)
        | _summary(f"{prefix}screens", shown)
    )


def _summary(name: str, seconds: list[float]) -> Json:
    if len(seconds) < 2:
        return {f"{name}_median_ms": None, f"{name}_p99_ms": None}
    p99 = quantiles(seconds, n=100, method="inclusive")[-1]
    return {f"{name}_median_ms": 1000 * median(seconds), f"{name}_p99_ms": 1000 * p99}


def lost(outcomes: Sequence[Outcome | None], server: Server) -> int:
    """Commands with no answer, and those that the market answered but the journal lacks."""
    journal = journalled_ids(server)
    return sum(
        each is None
        or (each.answer.get("reason") not in NOT_JOURNALLED and each.answer["id"] not in journal)
        for each in outcomes
    )
