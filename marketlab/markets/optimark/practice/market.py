"""The market that every OptiMark problem is set in."""

from decimal import Decimal
from random import Random
from typing import Final

from engines.optimark import Cycle, Profile, Setup
from marketlab.kit.exercises.played import Played

TICK: Final = Decimal("0.125")


def before_and_after(profiles: list[Profile]) -> tuple[Played, Played]:
    shown = Played("optimark", Setup(tick=TICK), profiles)
    return shown, shown.then(Cycle())


def middle_price(chance: Random) -> Decimal:
    return chance.randrange(20 * 8, 80 * 8) * TICK
