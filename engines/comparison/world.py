"""What every market is given alike: the true value, the news, and who needs to trade when.

Prices are in ticks (a cent or a yen), and time is in periods of 15 seconds.
"""

from dataclasses import dataclass
from enum import StrEnum
from itertools import accumulate
from math import exp
from random import Random
from typing import Final, NamedTuple

from engines.messages import Side

LOT: Final = 100
START_PRICE: Final = 2_500
PERIOD_SECONDS: Final = 15
PERIODS: Final = 48
NEWS_LAG_PERIODS: Final = 8
VOLATILITY_TICKS: Final = 1.5
"""The standard deviation of the true value's change in one period."""

MEDIAN_NEED: Final = 800
LARGEST_NEED: Final = 30_000
LONGEST_PATIENCE_PERIODS: Final = 12
TOLERANCE_TICKS: Final = 50
"""How far past the midpoint at arrival anyone with a need will go."""

YOU: Final = "You"


class Role(StrEnum):
    YOU = "you"
    NATURAL = "naturals"
    INFORMED = "informed"
    MAKER = "makers"


class Urgency(StrEnum):
    URGENT = "urgent"
    STEADY = "steady"
    PATIENT = "patient"


_PACES: Final = {
    # Periods from arrival until it starts taking, has taken all, and gives up.
    Urgency.URGENT: (0, 0, 6),
    Urgency.STEADY: (0, 17, 18),
    Urgency.PATIENT: (PERIODS, PERIODS, 30),
}


@dataclass(frozen=True)
class Conditions:
    """What a study may vary: the learner's order, the other traders and the makers' habits."""

    size: int = 20_000
    urgency: Urgency = Urgency.PATIENT
    traders: int = 60
    informed_percent: int = 20
    leak_percent: int = 25
    """How much of a visible waiting order the makers count as already traded."""
    hidden_percent: int = 30
    """How much of the makers' capital is left out of the quote, where a market allows that."""
    delay_ms: int = 0
    """How long an order takes to reach a further venue, where there is one."""
    practice_sessions: int = 1
    ladder_rungs: int = 5
    tolerance_ticks: int = TOLERANCE_TICKS
    jump_ticks: int = 0
    """A rise in the true value at the moment that your order arrives."""


class Need(NamedTuple):
    """What one trader has come to trade. The times are numbers of periods.

    The shares fall due in even slices from `starts` to `finishes`. The trader takes the market's
    price for those that are due, and offers the rest at the midpoint.
    """

    name: str
    role: Role
    side: Side
    size: int
    arrives: int
    starts: int
    finishes: int
    leaves: int
    tolerance_ticks: int = TOLERANCE_TICKS

    def due_by(self, period: int) -> int:
        slices = self.finishes - self.starts + 1
        passed = min(max(period - self.starts + 1, 0), slices)
        return self.size // LOT * passed // slices * LOT


@dataclass(frozen=True)
class World:
    """The random draws of one run: the path of the true value, and every trader's need."""

    seed: str
    path: tuple[float, ...]
    needs: tuple[Need, ...]

    def value(self, period: int) -> float:
        return self.path[period + NEWS_LAG_PERIODS]

    def news(self, period: int) -> float:
        """What everyone knows: the true value of a while ago."""
        return self.path[period]


def make_world(seed: str, conditions: Conditions, *, with_you: bool = True) -> World:
    # A stream for each trader, so that a change of conditions leaves every other draw alone.
    chance = Random(f"{seed}/value")
    steps = (chance.gauss(0, VOLATILITY_TICKS) for _ in range(PERIODS + NEWS_LAG_PERIODS))
    path = list(accumulate(steps, initial=float(START_PRICE)))
    yours = _your_need(seed, conditions)
    if with_you:
        for index in range(yours.arrives + NEWS_LAG_PERIODS, len(path)):
            path[index] += conditions.jump_ticks
    needs = [_need(seed, number, conditions, path) for number in range(1, conditions.traders + 1)]
    if with_you:
        needs.append(yours)
    return World(seed, tuple(path), tuple(sorted(needs, key=lambda need: need.arrives)))


def _your_need(seed: str, conditions: Conditions) -> Need:
    # Any of six periods, so that the order is not timed to suit a market's cycle.
    arrives = Random(f"{seed}/you").randrange(6, 12)
    starts, finishes, leaves = (arrives + periods for periods in _PACES[conditions.urgency])
    size, tolerance = conditions.size, conditions.tolerance_ticks
    return Need(YOU, Role.YOU, Side.BUY, size, arrives, starts, finishes, leaves, tolerance)


def _need(seed: str, number: int, conditions: Conditions, path: list[float]) -> Need:
    chance = Random(f"{seed}/trader/{number}")
    arrives = chance.randrange(PERIODS)
    shares = MEDIAN_NEED * exp(chance.gauss(0, 1.1))
    size = min(max(round(shares / LOT) * LOT, LOT), LARGEST_NEED)
    if chance.random() * 100 < conditions.informed_percent:
        side = Side.BUY if path[arrives + NEWS_LAG_PERIODS] > path[arrives] else Side.SELL
        leaves = arrives + NEWS_LAG_PERIODS
        return Need(
            f"Informed {number}", Role.INFORMED, side, size, arrives, arrives, arrives, leaves
        )
    side = chance.choice((Side.BUY, Side.SELL))
    takes = arrives + chance.choice((0, chance.randint(1, LONGEST_PATIENCE_PERIODS)))
    return Need(f"Natural {number}", Role.NATURAL, side, size, arrives, takes, takes, PERIODS)
