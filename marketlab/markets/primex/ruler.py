"""The spread as a ruler. Every place on it is a percentage of its width, ready for an attribute."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import count
from typing import NamedTuple

from engines.messages import Side
from engines.prices import plain
from engines.primex import IndicationView

MAX_FLAGS = 4
MAX_DOTS = 40
MAX_TARGETS = 40
_HALF_CENT = Decimal("0.5")
_FLAG_STEP = 100 // MAX_FLAGS


def percent(share: Decimal | float) -> str:
    return f"{share * 100:.2f}%"


class Tick(NamedTuple):
    x: str
    label: str
    """Cents, or "" on a minor tick."""


class Target(NamedTuple):
    """The stretch of the ruler that is nearest to one price."""

    price: Decimal
    x: str
    width: str


class Flag(NamedTuple):
    """A hidden offer, drawn as a named flag on a pole that stands at its price."""

    indication: IndicationView
    x: str
    y: str
    points_left: bool


class Bar(NamedTuple):
    """Runs from the public price to the price offered."""

    x: str
    width: str
    tip: str
    label_is_left: bool
    label_is_inside: bool


@dataclass(frozen=True)
class Ruler:
    bid: Decimal
    ask: Decimal
    side: Side = Side.SELL
    """The customer's. Cents are counted from the price that the public market gives this side."""

    @property
    def cents(self) -> int:
        return int((self.ask - self.bid) * 100)

    @property
    def origin(self) -> str:
        return percent(self._share_of(Decimal()))

    @property
    def ticks(self) -> list[Tick]:
        if not self.cents:
            return []
        steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
        most_numbers = 10 if self.cents < 100 else 5  # longer numbers need more room
        major = next(step for step in steps if self.cents <= step * most_numbers)
        minor = _HALF_CENT if major == 1 else Decimal(major) / (2 if major == 2 else 5)
        marks = (minor * n for n in range(int(self.cents / minor) + 1))
        return [
            Tick(
                percent(self._share_of(at / 100)), plain(at) if self._is_labelled(at, major) else ""
            )
            for at in marks
        ]

    @property
    def targets(self) -> list[Target]:
        """One for each cent from bid to ask, or none if they would be too narrow to click."""
        if self.cents >= MAX_TARGETS:
            return []
        prices = (self.bid + Decimal(cent) / 100 for cent in range(self.cents + 1))
        reach = _HALF_CENT / 100
        spans = ((at, self._place(at - reach), self._place(at + reach)) for at in prices)
        return [Target(at, percent(left), percent(right - left)) for at, left, right in spans]

    def _is_labelled(self, cents: Decimal, major: int) -> bool:
        return not cents % major or self.cents == 1

    def improvement_at(self, price: Decimal) -> Decimal:
        return self.ask - price if self.side is Side.BUY else price - self.bid

    def bar(self, improvement: Decimal) -> Bar:
        start, tip = self._share_of(Decimal()), self._share_of(improvement)
        length = abs(tip - start)
        is_inside = length > Decimal("0.7")
        is_left = (self.side is Side.BUY) != is_inside
        return Bar(percent(min(start, tip)), percent(length), percent(tip), is_left, is_inside)

    def flags(self, indications: Sequence[IndicationView]) -> list[Flag]:
        """Flags point inwards and the outermost are highest, so that no pole crosses a name."""
        placed = [(self._place(each.price), each) for each in indications[:MAX_FLAGS]]
        placed.sort(key=lambda pair: abs(pair[0] - Decimal("0.5")))
        return [
            Flag(each, percent(at), f"{100 - _FLAG_STEP * (level + 0.6):.0f}%", at > 0.5)
            for level, (at, each) in enumerate(placed)
        ]

    def dots(self, indications: Iterable[IndicationView]) -> list[str]:
        places = dict.fromkeys(percent(self._place(each.price)) for each in indications)
        return list(places)[:MAX_DOTS]

    def _place(self, price: Decimal) -> Decimal:
        return self._share_of(self.improvement_at(price))

    def _share_of(self, improvement: Decimal) -> Decimal:
        if not self.cents:
            return Decimal("0.5")
        # A trade made under a wider quote stops at the end of the present ruler.
        share = min(max(improvement / (self.ask - self.bid), Decimal(0)), Decimal(1))
        return 1 - share if self.side is Side.BUY else share
