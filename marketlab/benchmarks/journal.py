"""Recovery, debrief and export of a very long round.

A thousand seats' Tokyo orders and cancels are played into a journal, two seconds apart for each, as
in the hall. Recovery is the time from opening the console to its first picture, on a server that
has never seen the room. The round is then ended, and its debrief and orders are asked for.
"""

import asyncio
import json
from random import Random
from time import perf_counter
from typing import Any, Final

from django.core.management.base import CommandError, CommandParser

from engines.messages import by_tag
from engines.simulation.registry import game_for
from marketlab.accounts.models import Instructor
from marketlab.benchmarks import sites
from marketlab.benchmarks.client import Browser, Json, first_instructor
from marketlab.benchmarks.load import MEAN_GAP_SECONDS, one_market
from marketlab.benchmarks.server import Server
from marketlab.benchmarks.workloads import WORKLOADS
from marketlab.rooms.live.leases import claim
from marketlab.rooms.live.state.classroom import Classroom
from marketlab.rooms.live.state.commands import read_command
from marketlab.rooms.models import Seat
from marketlab.rooms.seating import open_room

ACTIVITY: Final = "opening-bell"
SEATS: Final = 1_000
MAX_COMMANDS: Final = 2_000_000


def add_arguments(parser: CommandParser) -> None:
    parser.add_argument("--commands", type=int, default=500_000)
    sites.add_site_arguments(parser)


def measure(options: dict[str, Any]) -> dict[str, Any]:
    if not SEATS <= options["commands"] <= MAX_COMMANDS:
        raise CommandError(f"--commands goes from {SEATS:,} to {MAX_COMMANDS:,}.")
    with sites.throw_away_site(options) as servers:
        return asyncio.run(_run(servers[0], options["commands"]))


async def _run(server: Server, commands: int) -> Json:
    instructor = await first_instructor(server)
    code = long_round(server, commands)
    began = perf_counter()
    console = await instructor.watch(code, "console")
    await console.shows("status", "was restarted")
    figures = {
        "commands": commands,
        "recovery_seconds": perf_counter() - began,
        "memory_mb": sites.memory_mb([server]),
    }
    await console.do("end_round")
    for name, page in (
        ("debrief", "debrief/"),
        ("debrief_again", "debrief/"),
        ("export", "orders.csv"),
    ):
        figures[f"{name}_seconds"] = await seconds_to_fetch(instructor, f"/room/{code}/{page}")
    return figures | {"worker_peak_mb": sites.workers_peak_mb(server)}


async def seconds_to_fetch(browser: Browser, path: str) -> float:
    began = perf_counter()
    if (page := await browser.fetch(path)).status != 200:
        raise RuntimeError(f"{path} gave {page.status}:\n{page.text}")
    return perf_counter() - began


def long_round(server: Server, commands: int) -> str:
    """The code of a new room whose running round has this many commands."""
    return server.shell(f"from {__name__} import play; print(play({commands}))").strip()


def play(commands: int) -> str:
    turns = commands // SEATS
    activity = one_market(ACTIVITY, int(turns * MEAN_GAP_SECONDS) + 60)
    room = open_room(activity, Instructor.objects.get())
    seats = Seat.objects.bulk_create(
        Seat(room=room, number=number, nickname=f"Student {number}")
        for number in range(1, SEATS + 1)
    )
    classroom = Classroom(room.pk, claim(room.pk).epoch)
    classroom.start_round(0)
    classroom.clock_ms = 0
    assert classroom.round
    known = by_tag(kind for kinds in game_for(activity.market).roles.values() for kind in kinds)
    chance, open_orders = Random(1), dict.fromkeys(range(1, SEATS + 1), "")
    for turn in range(turns):
        for seat in seats:
            step = WORKLOADS[ACTIVITY].step(seat.number, open_orders[seat.number], chance)
            entry = classroom.round.act(seat.trader, read_command(json.dumps(step).encode(), known))
            is_open = step["do"] != "cancel" and not entry.refusal
            open_orders[seat.number] = (entry.command.named_id or "") if is_open else ""
            classroom.collect_entries(f"{turn}-{seat.number}")
            classroom.pass_time(1000 * MEAN_GAP_SECONDS / SEATS)
        classroom.commit()
    return room.code
