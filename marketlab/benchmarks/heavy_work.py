"""Other people's heavy work, to run on the same server while a class is timed."""

import asyncio
from random import Random
from time import perf_counter
from typing import Final, Self

from marketlab.benchmarks import load
from marketlab.benchmarks.client import Browser, Json, Screen
from marketlab.benchmarks.journal import long_round, seconds_to_fetch
from marketlab.benchmarks.server import Server
from marketlab.benchmarks.workloads import WORKLOADS

PROFILES: Final = 300
EXPORTED_COMMANDS: Final = 50_000
LONG_SECONDS: Final = 3_600


class HeavyWork:
    def __init__(self, instructor: Browser, block_desk: Screen, exported: str) -> None:
        self._instructor, self._block_desk, self._exported = instructor, block_desk, exported

    @classmethod
    async def prepared(cls, server: Server, instructor: Browser) -> Self:
        exported = long_round(server, EXPORTED_COMMANDS)
        finished = await instructor.watch(exported, "console")
        await finished.do("end_round")
        await finished.close()

        codes = load.open_rooms(
            server, load.one_market("block-desk", LONG_SECONDS, cycle_seconds=600)
        )
        console = await instructor.watch(codes[0], "console")
        desks = await load.join_all([server], codes, PROFILES, WORKLOADS["block-desk"])
        await load.open_trading([console], desks)
        for desk in desks:
            side = "buy" if desk.seat % 2 else "sell"
            answer = await desk.phone.do("profile", side=side, regions=_graded(side, desk.chance))
            if not answer["ok"]:
                raise RuntimeError(answer["text"])
            await desk.phone.close()
        return cls(instructor, console, exported)

    async def run(self, seconds: int) -> Json:
        """The export starts at once, comparisons run throughout, and the cycle comes midway."""
        export, pieces, cycle = await asyncio.gather(
            seconds_to_fetch(self._instructor, f"/room/{self._exported}/results.xlsx"),
            self._compare_until(perf_counter() + seconds),
            self._cycle_after(seconds / 2),
        )
        return {"export_seconds": export, "comparison_pieces": pieces, "cycle_seconds": cycle}

    async def _compare_until(self, end: float) -> int:
        pieces = 0
        while perf_counter() < end:
            await seconds_to_fetch(self._instructor, f"/compare/piece/?piece=0&seed={pieces}")
            pieces += 1
        return pieces

    async def _cycle_after(self, seconds: float) -> float:
        await asyncio.sleep(seconds)
        began = perf_counter()
        if not (answer := await self._block_desk.do("cycle"))["ok"]:
            raise RuntimeError(answer["text"])
        return perf_counter() - began


def _graded(side: str, chance: Random) -> list[Json]:
    """Full priority at one price, and less at each of the next two."""
    step, best = (0.1 if side == "buy" else -0.1), chance.randint(-2, 1)
    return [
        {
            "price": f"{50 + (best + worse) * step:.1f}",
            "max": 1000 * chance.randint(3, 10),
            "priority": f"{1 - worse * 0.3:.1f}",
        }
        for worse in range(3)
    ]
