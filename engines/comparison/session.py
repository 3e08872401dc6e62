"""Plays one world through one market. The traders' rules are here, once, for every market."""

from dataclasses import dataclass, field
from math import floor
from typing import NamedTuple

from engines.comparison.adapter import LabAdapter
from engines.comparison.world import PERIODS, Need, Role, World
from engines.messages import Side


class Touch(NamedTuple):
    """The makers' public bid and ask at the start of a period."""

    bid: float
    ask: float

    @property
    def midpoint(self) -> float:
        return (self.bid + self.ask) / 2


@dataclass
class Session:
    world: World
    adapter: LabAdapter
    touches: list[Touch] = field(default_factory=list)


def play(world: World, adapter: LabAdapter, periods: int = PERIODS) -> Session:
    session = Session(world, adapter)
    for period in range(periods):
        present = [need for need in world.needs if need.arrives <= period <= need.leaves]
        for need in present:
            if need.leaves == period:
                adapter.withdraw(need)
        adapter.begin_period(period, world.news(period))
        session.touches.append(Touch(adapter.makers.best(Side.BUY), adapter.makers.best(Side.SELL)))
        if period % adapter.periods_between_trades == 0:
            active = [n for n in present if period < n.leaves and adapter.traded[n.name] < n.size]
            _act(session, active, period)
        adapter.end_period()
    return session


def _act(session: Session, needs: list[Need], period: int) -> None:
    adapter = session.adapter
    # `round` takes half a tick to the even one, which favours neither buyers nor sellers.
    midpoint = round(session.touches[period].midpoint)
    # What falls due before the next chance to trade cannot wait.
    horizon = period + adapter.periods_between_trades - 1
    takers = []
    for need in needs:
        limit, sign, done = _limit(session, need, period), need.side.sign, adapter.traded[need.name]
        due = need.due_by(horizon)
        price = sign * min(sign * midpoint, sign * limit)
        adapter.wait(need, need.size - max(due, done), price)
        if price == midpoint:
            takers.append((need, due, limit))
    for need, due, limit in takers:
        if (behind := due - adapter.traded[need.name]) > 0:
            adapter.take(need, behind, limit)


def _limit(session: Session, need: Need, period: int) -> int:
    sign = need.side.sign
    worst = sign * session.touches[need.arrives].midpoint + need.tolerance_ticks
    if need.role is Role.INFORMED:
        worst = min(worst, sign * session.world.value(period))
    return sign * floor(worst)
