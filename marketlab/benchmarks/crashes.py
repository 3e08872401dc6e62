"""Kill the server at random moments under load, and count commands lost or applied twice.

Students send as fast as a seat may. After each restart they send again every command that was not
answered, and the last that was. At the end the answers are compared with the journal.

On a campus, the process that owns the room is killed, and the class moves to the other. The class
is back once every student has a screen again; with one process, that includes starting it.
"""

import asyncio
from collections import Counter
from contextlib import suppress
from random import Random
from statistics import median
from time import perf_counter
from typing import Any, Final

from django.core.management.base import CommandParser

from marketlab.benchmarks.client import Browser, Json, Screen, first_instructor, start_trading
from marketlab.benchmarks.server import Server
from marketlab.benchmarks.sites import add_site_arguments, throw_away_site
from marketlab.rooms.limits import COMMANDS_PER_SECOND

STUDENTS: Final = 24
# Refusals by the room. Any other answer is the market's, and so is in the journal.
NOT_JOURNALLED: Final = frozenset(
    {"briefing", "no_round", "other_round", "paused", "restarted", "too_fast", "too_old"}
)
ORDER: Final = {"side": "buy", "quantity": 1000, "offset": 3}


def add_arguments(parser: CommandParser) -> None:
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=1)
    add_site_arguments(parser)


def measure(options: dict[str, Any]) -> dict[str, Any]:
    with throw_away_site(options) as servers:
        return asyncio.run(crash(servers, options["kills"], Random(options["seed"])))


class Student:
    """Trades as fast as a seat may, and keeps every answer for comparing with the journal."""

    def __init__(self, server: Server, chance: Random) -> None:
        self.browser = Browser(server.url)
        self.answers: list[Json] = []
        self._chance = chance
        self._latest: list[Json] = []
        self._open_order = ""

    async def resend_latest(self, screen: Screen) -> None:
        for message in self._latest:
            await self._send(screen, message)

    async def trade(self, screen: Screen) -> None:
        """Place and cancel indications until the server dies."""
        with suppress(ConnectionError):
            while True:
                await asyncio.sleep(self._chance.uniform(0, 2 / COMMANDS_PER_SECOND))
                order = self._open_order
                message = (
                    screen.message("cancel", id=order) if order else screen.message("pri", **ORDER)
                )
                self._latest = [*self._latest[-1:], message]
                await self._send(screen, message)

    async def _send(self, screen: Screen, message: Json) -> None:
        self.answers.append(answer := await screen.send(message))
        if answer["ok"]:
            self._open_order = answer["order"] if message["command"]["do"] == "pri" else ""


async def crash(servers: list[Server], kills: int, chance: Random) -> dict[str, Any]:
    server = servers[0]
    instructor = await first_instructor(server)
    code = await instructor.open_room("the-crowd")
    students = [Student(server, chance) for _ in range(STUDENTS)]
    await asyncio.gather(*(s.browser.join(code, f"Student {n}") for n, s in enumerate(students)))
    rounds_abandoned, killed_at, outages = 0, 0.0, []
    for restarts in range(kills + 1):
        server = servers[restarts % len(servers)]
        for browser in (instructor, *(student.browser for student in students)):
            browser.url = server.url
        console = await instructor.rewatch(code, "console")
        await console.shows("status", "data-phase")
        screens = await asyncio.gather(*(student.browser.rewatch(code) for student in students))
        if restarts:
            outages.append(perf_counter() - killed_at)
        for dead in (each for each in servers if each.process.poll() is not None):
            await asyncio.to_thread(dead.start)
        if restarts == 0:
            await start_trading(console, plan=3)  # the round with indications
        else:
            rounds_abandoned += not (await console.do("run_clock"))["ok"]
        await console.do("extend", seconds=10)
        await asyncio.gather(*map(Student.resend_latest, students, screens))
        if restarts < kills:
            trading = asyncio.gather(*map(Student.trade, students, screens))
            await asyncio.sleep(chance.uniform(0.3, 1.5))
            server.kill()
            killed_at = perf_counter()
            await trading
            if len(servers) == 1:
                await asyncio.to_thread(server.start)
    answers = [answer for student in students for answer in student.answers]
    figures = {
        "kills": kills,
        "rounds_abandoned": rounds_abandoned,
        "back_median_seconds": median(outages or [0]),
        "back_worst_seconds": max(outages, default=0),
    }
    return figures | _compare(answers, server)


def journalled_ids(server: Server) -> Counter[str]:
    rows = server.rows("SELECT client_id FROM rooms_journalentry WHERE client_id != ''")
    return Counter(client_id for (client_id,) in rows)


def _compare(answers: list[Json], server: Server) -> dict[str, int]:
    journal = journalled_ids(server)
    acknowledged = {each["id"] for each in answers if each.get("reason") not in NOT_JOURNALLED}
    return {
        "acknowledged": len(acknowledged),
        "accepted": len({each["id"] for each in answers if each["ok"]}),
        "lost": len(acknowledged - journal.keys()),
        "applied_twice": sum(count > 1 for count in journal.values()),
        "applied_but_denied": len({each["id"] for each in answers} & journal.keys() - acknowledged),
    }
