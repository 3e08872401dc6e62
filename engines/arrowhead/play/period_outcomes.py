"""What came of each period of a played round, read from its journal and its ledger."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from engines import arrowhead as tse
from engines.arrowhead.play.messages import (
    BeginPeriod,
    Headline,
    PeriodEnded,
    ValueDealt,
)
from engines.arrowhead.play.schedules import Equilibrium, Schedules
from engines.arrowhead.play.settings import BASE_PRICE, OWNERS, SIDES, Settings, gain_on
from engines.messages import Side
from engines.simulation.ledger import LedgerTrade
from engines.simulation.messages import Entry, HandedBack, StoodIn
from engines.simulation.records import PlayedRound


class Limit(NamedTuple):
    """An order or a change of its price. A `price` of None is a market order's."""

    time_ms: int
    price: Decimal | None


@dataclass
class Attempt:
    """What one trader did with one period's shares."""

    trader: str
    role: str
    worth: Decimal
    """As it turned out."""
    limits: list[Limit] = field(default_factory=list)
    traded: int = 0
    cost: Decimal = Decimal(0)
    gain: Decimal = Decimal(0)
    is_own: bool = True
    """False if a stand-in played any of the period."""

    @property
    def side(self) -> Side:
        return SIDES[self.role]

    @property
    def took_any_price(self) -> bool:
        return any(limit.price is None for limit in self.limits)


@dataclass
class PlayedPeriod:
    """One period in one group."""

    settings: Settings
    group: int
    began_ms: int
    is_call: bool
    headline: Headline | None
    price_before: Decimal
    """Of the group's last trade before the period."""
    number: int = 0
    ended_ms: int = 0
    shift: Decimal = Decimal(0)
    attempts: dict[str, Attempt] = field(default_factory=dict)
    trades: list[LedgerTrade] = field(default_factory=list)
    quotes: list[tuple[int, tse.QuoteShown]] = field(default_factory=list)

    def schedules(self) -> Schedules:
        return Schedules.of(
            (attempt.side, [attempt.worth] * self.settings.shares)
            for attempt in self.attempts.values()
            if attempt.role in OWNERS
        )

    def equilibrium(self) -> Equilibrium | None:
        return self.schedules().equilibrium()

    def misses(self) -> list[Decimal]:
        """For each share traded, how far its price lay outside the equilibrium's range."""
        if not (equilibrium := self.equilibrium()):
            return []
        return [
            max(equilibrium.low - trade.price, trade.price - equilibrium.high, Decimal(0))
            for trade in self.trades
            for _share in range(trade.quantity)
        ]

    def gain_won(self) -> Decimal:
        """Anyone without a private value counts as indifferent at the equilibrium."""
        if not (equilibrium := self.equilibrium()):
            return Decimal(0)
        owners = (each for each in self.attempts.values() if each.role in OWNERS)
        gains = (each.side.sign * (each.worth - equilibrium.price) * each.traded for each in owners)
        return sum(gains, Decimal(0))

    def run_within(self, span_ms: int) -> Decimal:
        """How far trades went in the headline's direction, in this long from its breaking."""
        assert self.headline
        before, sign = self.headline.before, 1 if self.headline.change > 0 else -1
        early = (trade for trade in self.trades if trade.time_ms - self.began_ms <= span_ms)
        return max([Decimal(0), *((trade.price - before) * sign for trade in early)])


def periods_of(played: PlayedRound) -> list[PlayedPeriod]:
    """In the order that they ended. Empty for a round that was not played in periods."""
    settings = played.settings
    assert isinstance(settings, Settings)
    return list(_Reader(played, settings).read()) if settings.period_seconds else []


def attempts_in(periods: Iterable[PlayedPeriod]) -> Iterator[tuple[PlayedPeriod, Attempt]]:
    return ((period, attempt) for period in periods for attempt in period.attempts.values())


def average(amounts: Sequence[Decimal]) -> Decimal | None:
    return sum(amounts, Decimal(0)) / len(amounts) if amounts else None


class _Reader:
    def __init__(self, played: PlayedRound, settings: Settings) -> None:
        self._played = played
        self._settings = settings
        self._open: dict[int, PlayedPeriod] = {}
        self._last: dict[int, Decimal] = {}
        self._stood_in: set[str] = set()
        self._trades: defaultdict[int, list[LedgerTrade]] = defaultdict(list)
        for trade in reversed(played.ledger.trades):
            self._trades[trade.group].append(trade)

    def read(self) -> Iterator[PlayedPeriod]:
        for entry in self._played.entries:
            command, group = entry.command, entry.group
            if isinstance(command, BeginPeriod):
                self._open[group] = PlayedPeriod(
                    self._settings,
                    group,
                    entry.time_ms,
                    command.is_call,
                    command.headline,
                    self._last.get(group, BASE_PRICE),
                )
            self._note(entry, self._open.get(group))
            for event in entry.events:
                if isinstance(event, PeriodEnded):
                    yield self._settle(self._open.pop(group), event, entry.time_ms)

    def _note(self, entry: Entry, period: PlayedPeriod | None) -> None:
        command = entry.command
        attempt = period.attempts.get(entry.actor) if period else None
        match command:
            case tse.Order(price=price) | tse.Amend(price=Decimal() as price):
                if attempt and not entry.refusal:
                    attempt.limits.append(Limit(entry.time_ms, price))
        for event in entry.events:
            match event:
                case tse.Trade():
                    trade = self._trades[entry.group].pop()
                    self._last[entry.group] = trade.price
                    if period:
                        period.trades.append(trade)
                case tse.QuoteShown() if period:
                    period.quotes.append((entry.time_ms, event))
                case ValueDealt(trader, worth) if period:
                    role = self._played.ledger.briefs[trader].role
                    is_own = trader not in self._stood_in
                    period.attempts[trader] = Attempt(trader, role, worth, is_own=is_own)
                case StoodIn(trader):
                    self._stood_in.add(trader)
                    if period and trader in period.attempts:
                        period.attempts[trader].is_own = False
                case HandedBack(trader):
                    self._stood_in.discard(trader)

    def _settle(self, period: PlayedPeriod, ended: PeriodEnded, time_ms: int) -> PlayedPeriod:
        period.number, period.shift, period.ended_ms = ended.number, ended.shift, time_ms
        for trade in period.trades:
            for trader in period.attempts.keys() & {trade.buyer, trade.seller}:
                period.attempts[trader].traded += trade.quantity
                period.attempts[trader].cost += trade.quantity * trade.price
        for each in period.attempts.values():
            each.worth += ended.shift
            each.gain = gain_on(self._settings, each.role, each.worth, each.traded, each.cost)
        return period
