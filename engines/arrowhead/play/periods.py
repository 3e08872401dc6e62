"""The accounts of a round that is played in periods, each with new shares for every trader."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from msgspec.structs import replace

from engines.arrowhead.play.messages import BeginPeriod
from engines.arrowhead.play.schedules import luck_offsets
from engines.arrowhead.play.settings import OWNERS, SEN, SIDES, Settings, gain_on
from engines.arrowhead.play.view import Period, Task
from engines.prices import MS_PER_SECOND


@dataclass
class Holding:
    """One trader's shares in one period."""

    role: str
    worth: Decimal
    traded: int = 0
    cost: Decimal = Decimal(0)
    """The sum of the prices, for a seller too."""
    traded_by_stand_in: int = 0
    has_passed: bool = False


class Periods:
    def __init__(self, settings: Settings) -> None:
        self.current: Period | None = None
        self.holdings: dict[str, Holding] = {}
        """Of the current period."""
        self.luck: defaultdict[str, Decimal] = defaultdict(Decimal)
        """What evens out the private values of the periods that have ended."""
        self.unfinished: defaultdict[str, int] = defaultdict(int)
        self._settings = settings
        self._settled_worths: defaultdict[str, list[Decimal]] = defaultdict(list)

    @property
    def open(self) -> Period | None:
        return self.current if self.current and self.current.is_open else None

    def begin(self, command: BeginPeriod, now_ms: int) -> Period:
        last, ends_ms = self.current, now_ms + command.seconds * MS_PER_SECOND
        number = last.number + 1 if last else 1
        opening_price = last.opening_price if last and not command.is_call else None
        self.current = Period(
            number, now_ms, ends_ms, True, command.is_call, command.headline, opening_price
        )
        self.holdings = {}
        return self.current

    def note_auction(self, price: Decimal) -> None:
        if self.open and self.open.is_call:
            self.current = replace(self.open, opening_price=price)

    def shift(self, change: Decimal) -> None:
        """Public news moves every worth of the open period, and its headline with them."""
        if not (period := self.open):
            return
        for holding in self.holdings.values():
            holding.worth += change
        if headline := period.headline:
            headline = replace(headline, before=headline.before + change)
            self.current = replace(period, headline=headline)

    def end(self, value: Decimal) -> None:
        """`value` is what a share is truly worth, which settles a headline."""
        period = self.open
        assert period
        owners = {
            trader: (OWNERS[holding.role], [holding.worth] * self._settings.shares)
            for trader, holding in self.holdings.items()
            if holding.role in OWNERS
        }
        for trader, offset in luck_offsets(owners, value).items():
            self.luck[trader] += offset
        for trader, holding in self.holdings.items():
            holding.worth += value - period.headline.before if period.headline else 0
            self._settled_worths[trader] += [holding.worth] * holding.traded
            self.unfinished[trader] += self._settings.shares - holding.traded
        self.current = replace(period, is_open=False, verdict=value if period.headline else None)

    def left(self, trader: str) -> int:
        """The shares that the trader may still trade in this period."""
        return self._settings.shares - self.holdings[trader].traded if self.open else 0

    def worths(self, trader: str) -> list[Decimal]:
        """Of the shares traded in earlier periods, and then of all the open period's."""
        worths = self._settled_worths[trader]
        if self.open:
            return worths + [self.holdings[trader].worth] * self._settings.shares
        return list(worths)

    def worth_traded(self, trader: str) -> Decimal:
        total = sum(self._settled_worths[trader], Decimal(0))
        if self.open:
            holding = self.holdings[trader]
            total += (holding.worth + self._expected_change()) * holding.traded
        return total

    def task(self, trader: str) -> Task | None:
        if not (holding := self.holdings.get(trader)):
            return None
        worth = holding.worth + self._expected_change()
        return Task(
            holding.worth,
            holding.traded,
            self.left(trader),
            (holding.cost / holding.traded).quantize(SEN) if holding.traded else None,
            gain_on(self._settings, holding.role, worth, holding.traded, holding.cost),
            holding.has_passed,
        )

    def surprises(self, value: Decimal) -> dict[str, Decimal]:
        """By trader, what settling the open headline at `value` adds for each share traded."""
        if not (self.open and self.open.headline):
            return {}
        surprise = value - self.open.headline.expected
        return {t: SIDES[holding.role].sign * surprise for t, holding in self.holdings.items()}

    def _expected_change(self) -> Decimal:
        headline = self.open and self.open.headline
        return headline.expected - headline.before if headline else Decimal(0)
