"""Market makers. They hear the news and know their own trades, and never see the true value."""

from dataclasses import dataclass
from itertools import pairwise
from math import floor
from typing import Final, NamedTuple

from engines.comparison.world import LOT, NEWS_LAG_PERIODS, START_PRICE
from engines.messages import Side

HANDLING_TICKS: Final = 1.0
PRIOR_TICKS: Final = 0.5
PRIOR_SHARES: Final = 20_000
"""The makers' prior: the loss per share that they expect at first, and its weight in shares."""
SHARES_PER_TICK: Final = 1_000
"""How many shares of inventory move the makers' prices by one tick."""
POSITION_KEPT_PER_PERIOD: Final = 0.85
"""The makers close the rest of their position elsewhere, at the true value."""
RUNG_TICKS: Final = (0, 2, 6, 14, 30, 60, 90, 120, 150, 180)
RUNG_SHARES: Final = tuple(SHARES_PER_TICK * (b - a) for a, b in pairwise((-2, *RUNG_TICKS)))
FURTHEST_TICKS: Final = 440
"""How far from the starting price the makers quote. Even with a trader's tolerance added, orders
then stay inside the tightest daily price limit of any market."""


class Rung(NamedTuple):
    """One price level of the makers' quotes."""

    price: int
    shares: int


@dataclass
class Experience:
    """What the makers have lost to later news, and on how many shares, over all their sessions."""

    lost: float = 0.0
    shares: int = 0


class Makers:
    """Competing market makers. Their spread just covers handling costs and expected losses."""

    def __init__(self, name: str, capital: float, experience: Experience) -> None:
        self.name = name
        self.capital = capital
        self._experience = experience
        self._position = 0.0
        self._expected = 0.0
        self._news: list[float] = []
        self._trades: list[list[tuple[int, float]]] = []

    def begin_period(self, news: float, expected_demand: float) -> None:
        self._position *= POSITION_KEPT_PER_PERIOD
        self._expected = expected_demand
        if len(self._news) >= NEWS_LAG_PERIODS:
            surprise = news - self._news[-NEWS_LAG_PERIODS]
            for bought, fee in self._trades[-NEWS_LAG_PERIODS]:
                self._experience.lost += fee - bought * surprise
                self._experience.shares += abs(bought)
        self._news.append(news)
        self._trades.append([])

    def note_trade(self, bought: int, fee: float) -> None:
        self._position += bought
        self._trades[-1].append((bought, fee))

    @property
    def half_spread(self) -> float:
        # The prior weighs less for a smaller group, or that group would seem to learn more slowly.
        prior_shares = PRIOR_SHARES * self.capital
        lost = self._experience.lost + PRIOR_TICKS * prior_shares
        return HANDLING_TICKS + max(lost / (self._experience.shares + prior_shares), 0)

    def best(self, side: Side, steps_per_tick: int = 1) -> float:
        """The best price at which they would trade on this side, rounded in their favour."""
        lean = (self._expected - self._position / self.capital) / SHARES_PER_TICK
        exact = self._news[-1] + lean - side.sign * self.half_spread
        return side.sign * floor(side.sign * exact * steps_per_tick) / steps_per_tick

    def ladder(self, side: Side, rungs: int) -> list[Rung]:
        best, sign = int(self.best(side)), side.sign
        return [
            Rung(price, max(round(shares * self.capital / LOT), 1) * LOT)
            for ticks, shares in zip(RUNG_TICKS[:rungs], RUNG_SHARES, strict=False)
            if abs((price := best - sign * ticks) - START_PRICE) <= FURTHEST_TICKS
        ]


def cost_past_the_quote(shares: int) -> int:
    """What taking these shares at once costs beyond the makers' best price, in ticks × shares."""
    cost = 0
    for ticks, offered in zip(RUNG_TICKS, RUNG_SHARES, strict=True):
        cost += ticks * min(shares, offered)
        shares = max(shares - offered, 0)
    return cost + shares * RUNG_TICKS[-1]
