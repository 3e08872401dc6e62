"""What gives an informed order away. Primex showed an order's size, but never who sent it."""

from collections.abc import Callable, Mapping
from random import Random
from typing import Final, NamedTuple

from engines.primex.play.settings import Clue


class Marks(NamedTuple):
    """What the crowd can see of an order."""

    is_large: bool
    is_professional: bool


class Mix(NamedTuple):
    orders: int
    informed: int


PLAIN: Final = Marks(is_large=False, is_professional=False)
LARGE: Final = Marks(is_large=True, is_professional=False)
PROFESSIONAL: Final = Marks(is_large=False, is_professional=True)
BOTH: Final = Marks(is_large=True, is_professional=True)
ALL_MARKS: Final = (PLAIN, LARGE, PROFESSIONAL, BOTH)

MIXES: Final[Mapping[Clue, Mapping[Marks, Mix]]] = {
    Clue.SIZE: {PLAIN: Mix(4, 0), LARGE: Mix(3, 2), PROFESSIONAL: Mix(3, 0), BOTH: Mix(2, 2)},
    Clue.SENDER: {PLAIN: Mix(4, 0), LARGE: Mix(3, 0), PROFESSIONAL: Mix(3, 2), BOTH: Mix(2, 2)},
    Clue.BOTH: {PLAIN: Mix(2, 0), LARGE: Mix(3, 0), PROFESSIONAL: Mix(3, 1), BOTH: Mix(4, 4)},
}
"""Each twelve orders are these, shuffled, so that no round is unusually kind or cruel."""
RUNS_PER_DEAL: Final = 4


def dealt_order(clue: Clue, number: int, stream: Callable[..., Random]) -> tuple[Marks, bool]:
    """The marks of a round's nth scripted order, and whether it knows the news."""
    safe: list[tuple[Marks, bool]] = []
    risky: list[tuple[Marks, bool]] = []
    for marks, mix in MIXES[clue].items():
        orders = [(marks, place < mix.informed) for place in range(mix.orders)]
        (risky if mix.informed else safe).extend(orders)
    deal, place = divmod(number, len(safe) + len(risky))
    chance = stream("clues", deal)
    chance.shuffle(safe)
    rest = safe[RUNS_PER_DEAL:] + risky
    chance.shuffle(rest)
    # Each run of three has a safe order, so that nobody waits long for one worth taking.
    runs = [[safe[run], *rest[run::RUNS_PER_DEAL]] for run in range(RUNS_PER_DEAL)]
    return [order for run in runs for order in chance.sample(run, len(run))][place]


def chance_informed(clue: Clue, marks: Marks) -> float:
    mix = MIXES[clue][marks]
    return mix.informed / mix.orders
