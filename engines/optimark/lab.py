"""How the comparison lab's traders use OptiMark: with new hidden profiles for each cycle.

A trader gives priority 1 to all that is left at the midpoint, and falling priorities to the part
that cannot wait at each of the makers' prices. The makers' best prices are the public quote.
"""

from decimal import Decimal

from engines.comparison.adapter import MAKERS, LabAdapter, Memory
from engines.comparison.world import PERIOD_SECONDS, Conditions, Need
from engines.messages import Cancel, Record, Side
from engines.optimark.commands import CQS, Cycle, Profile, ProfileClass, Quote, Region, Setup
from engines.optimark.engine import OptiMark
from engines.optimark.limits import MIN_INTERVAL_SECONDS


class CycleAdapter(LabAdapter):
    engine = OptiMark
    tick = Decimal("0.01")
    periods_between_trades = MIN_INTERVAL_SECONDS // PERIOD_SECONDS

    def __init__(self, conditions: Conditions, memory: Memory, seed: str) -> None:
        super().__init__(conditions, memory, seed)
        self.owners[CQS] = MAKERS
        self._midpoints: dict[Need, Region] = {}
        self._drawn: dict[Need, list[Region]] = {}

    def setup(self) -> Record:
        return Setup(self.tick)

    def post_quotes(self) -> None:
        if self.period % self.periods_between_trades == 0:
            (bid, bid_size), (ask, ask_size) = self.ladders[Side.BUY][0], self.ladders[Side.SELL][0]
            self.send(Quote(bid * self.tick, bid_size, ask * self.tick, ask_size))

    def wait(self, need: Need, shares: int, price: int) -> None:
        self._midpoints[need] = Region(price * self.tick, need.size - self.traded[need.name])
        if shares:
            self._drawn[need] = [self._midpoints[need]]

    def take(self, need: Need, shares: int, limit: int) -> None:
        # Any trade at the midpoint counts first against the part that cannot wait.
        self._drawn[need] = [self._midpoints[need]]
        self._drawn[need] += (
            Region(rung.price * self.tick, shares, priority=Decimal(max(9 - index, 1)) / 10)
            for index, rung in enumerate(self.ladders[need.side.opposite])
            if need.side.sign * (limit - rung.price) >= 0
        )

    def end_period(self) -> None:
        if self.period % self.periods_between_trades == 0:
            self._cycle()
        super().end_period()

    def _cycle(self) -> None:
        entered = [
            self._enter(need.name, need.side, regions, ProfileClass.CUSTOMER)
            for need, regions in sorted(self._drawn.items(), key=lambda each: each[0].arrives)
        ]
        entered += (
            self._enter(MAKERS, side, [Region(price * self.tick, shares)], ProfileClass.PRINCIPAL)
            for side, ladder in self.ladders.items()
            for price, shares in ladder[1:]
        )
        self._drawn.clear()
        self.send(Cycle())
        for profile_id in entered:
            if self.left[profile_id]:
                self.send(Cancel(profile_id))

    def _enter(self, trader: str, side: Side, regions: list[Region], class_: ProfileClass) -> str:
        profile_id = self.new_id(trader, regions[0].max)
        self.send(Profile(profile_id, side, tuple(regions), class_, trader=trader))
        return profile_id
