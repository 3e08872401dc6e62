"""Times one OptiMark cycle over 30, 300 and 1,000 freehand profiles.

Each profile is drawn from a fixed seed on a grid of 21 prices by 50 columns. It is a slope that
fades from a random limit price and towards a random largest size, painted over with brush
strokes that wander at random priorities, so no two are alike and they rise and fall with size.
Some have a minimum size or a cap, the classes are mixed, and a public quote takes part.

The clock covers the `Cycle` command: both stages, to the last trade, with all their events.
Entering the profiles comes before it. A figure is the best of three runs on fresh markets, in
seconds of wall time, and comes with the number of trades in each stage.
"""

from decimal import Decimal
from random import Random
from time import perf_counter

from engines.messages import Side
from engines.optimark import (
    COLUMN_SHARES,
    Cycle,
    OptiMark,
    Profile,
    ProfileClass,
    Quote,
    Setup,
    regions_from_grid,
)
from engines.optimark.events import Aggregated, Negotiated
from engines.optimark.limits import FULL_PRIORITY

_TICK = Decimal("0.125")
_PRICES = [49 + row * _TICK for row in range(21)]
_COLUMNS = 50
_RUNS = 3
_CLASSES = (ProfileClass.BOOK, ProfileClass.CUSTOMER, ProfileClass.PRINCIPAL)


def measure() -> dict[str, float | None]:
    figures: dict[str, float | None] = {}
    for count in (30, 300, 1000):
        profiles = freehand_profiles(count)
        seconds = []
        for _run in range(_RUNS):
            market = market_holding(profiles)
            started = perf_counter()
            events = market.apply(Cycle())
            seconds.append(perf_counter() - started)
        figures[f"optimark_{count}_seconds"] = min(seconds)
        for stage, kind in (("aggregation", Aggregated), ("negotiation", Negotiated)):
            figures[f"optimark_{count}_{stage}_trades"] = sum(type(e) is kind for e in events)
    return figures


def market_holding(profiles: list[Profile]) -> OptiMark:
    market = OptiMark(Setup(_TICK))
    for command in (Quote(_PRICES[9], 10_000, _PRICES[11], 7_500), *profiles):
        market.apply(command)
    return market


def freehand_profiles(count: int) -> list[Profile]:
    return [_profile(f"p{number}", Random(f"optimark/{number}")) for number in range(count)]


def _profile(name: str, chance: Random) -> Profile:
    side = chance.choice(list(Side))
    rows = _slope(chance)
    for _stroke in range(chance.randint(3, 8)):
        _brush(rows, chance)
    if chance.random() < 0.3:
        skipped = chance.randint(1, 15)
        rows = [[0] * skipped + row[skipped:] for row in rows]
    cap = chance.randint(20, _COLUMNS) * COLUMN_SHARES if chance.random() < 0.3 else None
    regions = regions_from_grid(side, _PRICES[:: side.sign], rows)
    return Profile(name, side, regions, chance.choice(_CLASSES), cap)


def _slope(chance: Random) -> list[list[int]]:
    """Rows from the owner's best price to the worst, with a shaky hand."""
    limit, largest = chance.gauss(10, 2.5), chance.randint(15, _COLUMNS)
    by_price, by_size = chance.uniform(0.8, 2.5), chance.uniform(0.02, 0.2)

    def tenths(row: int, column: int) -> int:
        fade = by_price * (row - limit) + by_size * column + chance.gauss(0, 0.7)
        return min(max(round(FULL_PRIORITY - fade), 0), FULL_PRIORITY) if column < largest else 0

    return [[tenths(row, column) for column in range(_COLUMNS)] for row in range(len(_PRICES))]


def _brush(rows: list[list[int]], chance: Random) -> None:
    row, column = chance.randrange(len(rows) * 2 // 3), chance.randrange(_COLUMNS)
    tenths = chance.randint(0, FULL_PRIORITY)
    for _dab in range(chance.randint(5, 25)):
        rows[row][column] = tenths
        row = min(max(row + chance.choice((-1, 0, 0, 1)), 0), len(rows) - 1)
        column = min(column + chance.randint(0, 1), _COLUMNS - 1)
