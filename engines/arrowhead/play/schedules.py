"""Supply and demand, as private values give them."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from engines.arrowhead.play.settings import SEN
from engines.messages import Side


class Equilibrium(NamedTuple):
    """Supply meets demand at every price from `low` to `high`."""

    low: Decimal
    high: Decimal
    volume: int
    gain: Decimal

    @property
    def price(self) -> Decimal:
        return (self.low + self.high) / 2


class Schedules(NamedTuple):
    """A value for each share, the most eager first."""

    demand: list[Decimal]
    supply: list[Decimal]

    @classmethod
    def of(cls, traders: Iterable[tuple[Side, Sequence[Decimal]]]) -> "Schedules":
        worths: dict[Side, list[Decimal]] = {side: [] for side in Side}
        for side, own in traders:
            worths[side] += own
        return cls(sorted(worths[Side.BUY], reverse=True), sorted(worths[Side.SELL]))

    def equilibrium(self) -> Equilibrium | None:
        gains = [buy - sell for buy, sell in zip(*self, strict=False) if buy >= sell]
        if not (volume := len(gains)):
            return None
        low = max([self.supply[volume - 1], *self.demand[volume : volume + 1]])
        high = min([self.demand[volume - 1], *self.supply[volume : volume + 1]])
        return Equilibrium(low, high, volume, sum(gains, Decimal(0)))


def gain_at(price: Decimal, side: Side, worths: Iterable[Decimal]) -> Decimal:
    """What a trader wins by trading, at one price, every share that is worth trading."""
    return sum((max((worth - price) * side.sign, Decimal(0)) for worth in worths), Decimal(0))


def luck_offsets(
    traders: Mapping[str, tuple[Side, Sequence[Decimal]]], middle: Decimal
) -> dict[str, Decimal]:
    """What to add to each score so that lucky private values give no advantage: the side's
    average gain at the equilibrium price, less the gain that this trader's values offer."""
    equilibrium = Schedules.of(traders.values()).equilibrium()
    price = equilibrium.price if equilibrium else middle
    offsets: dict[str, Decimal] = {}
    for side in Side:
        gains = {
            trader: gain_at(price, side, worths)
            for trader, (own_side, worths) in traders.items()
            if own_side is side
        }
        average = (sum(gains.values(), Decimal(0)) / (len(gains) or 1)).quantize(SEN)
        offsets |= {trader: average - gain for trader, gain in gains.items()}
    return offsets
