"""What each desk did in a played round, and what came of it, from the journal alone."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto
from functools import partial
from typing import Final

from engines.messages import Cancelled, Event, Side, Traded
from engines.optimark import Profile, events
from engines.optimark.play.settings import (
    OPENING_MIDPOINT,
    Order,
    Settings,
    concession,
    furthest_price,
)
from engines.optimark.play.view import midpoint_of
from engines.simulation.messages import Booked, Briefed, Entry, Scored
from engines.simulation.records import PlayedRound

_THIRDS: Final = 3


class Shading(Enum):
    """How far a desk's first profile went."""

    NONE = auto()  # the whole order, gladly, at the worst price worth having
    SOME = auto()  # past the midpoint, but holding back price, size or priority
    HARD = auto()  # no further than the midpoint


@dataclass
class DeskOutcome:
    order: Order
    shading: Shading | None = None
    place: int | None = None
    """How early it sent its first profile: 0 to 2 for the first to last third of its market."""
    traded: int = 0
    gain: Decimal = Decimal(0)
    """Dollars better than the public midpoint at the time of each trade."""
    score: Decimal = Decimal(0)


@dataclass
class Outcome:
    """A whole round, over all its groups' markets."""

    desks: list[DeskOutcome] = field(default_factory=list)
    first_cycle: list[Profile] = field(default_factory=list)
    """The profiles that each market's first cycle found."""
    first_midpoint: Decimal = OPENING_MIDPOINT
    volume: int = 0
    paired: int = 0
    """Shares traded between two profiles, and not with the public quote."""
    earlier_gain: Decimal = Decimal(0)
    """What the earlier profile of each of those pairs gained on the midpoint."""


def outcome_of(played: PlayedRound) -> Outcome:
    settings = played.settings
    assert isinstance(settings, Settings)
    whole = Outcome()
    readers: dict[int, _MarketReader] = {}
    for entry in played.entries:
        if entry.group not in readers:
            readers[entry.group] = _MarketReader(whole, settings)
        for event in entry.events:
            readers[entry.group].read(entry, event)
    for reader in readers.values():
        for place, desk in enumerate(reader.senders):
            desk.place = place * _THIRDS // len(reader.senders)
    return whole


def shares_willing(profiles: Iterable[Profile], prices: Sequence[Decimal]) -> Counter[Decimal]:
    """The most that these profiles would trade at each price, at any priority above 0."""
    total: Counter[Decimal] = Counter()
    for profile in profiles:
        for price in prices:
            accepting = (
                region.max if profile.cap is None else min(region.max, profile.cap)
                for region in profile.regions
                if region.priority and profile.side.sign * (region.price - price) >= 0
            )
            total[price] += max(accepting, default=0)
    return total


class _MarketReader:
    """Follows one group's events, and adds what it finds to the round's outcome."""

    def __init__(self, whole: Outcome, settings: Settings) -> None:
        self.senders: list[DeskOutcome] = []
        self._whole = whole
        self._settings = settings
        self._desks: dict[str, DeskOutcome] = {}
        self._waiting: dict[str, Profile] = {}
        self._time_of: dict[str, int] = {}
        self._midpoint = OPENING_MIDPOINT

    def read(self, entry: Entry, event: Event) -> None:
        match event:
            case Briefed(trader, _role, facts):
                self._desks[trader] = DeskOutcome(Order.of(facts))
                self._whole.desks.append(self._desks[trader])
            case events.QuoteSet():
                self._midpoint = midpoint_of(event)
            case events.ProfileEntered() if isinstance(entry.command, Profile):
                self._enter(entry.command, self._desks.get(entry.actor))
            case Cancelled(order_id):
                del self._waiting[order_id]
            case events.CycleStarted(number=1):
                self._whole.first_cycle += self._waiting.values()
                self._whole.first_midpoint = self._midpoint
            case Traded(buy, sell, price, quantity):
                self._whole.volume += quantity
                if buy in self._time_of and sell in self._time_of:
                    earlier = Side.BUY if self._time_of[buy] < self._time_of[sell] else Side.SELL
                    self._whole.paired += quantity
                    self._whole.earlier_gain += self._gain(earlier, price, quantity)
            case Booked(buyer, seller, price, quantity):
                for desk in filter(None, map(self._desks.get, (buyer, seller))):
                    desk.traded += quantity
                    desk.gain += self._gain(desk.order.side, price, quantity)
            case Scored(trader):
                self._desks[trader].score = event.total

    def _enter(self, profile: Profile, desk: DeskOutcome | None) -> None:
        self._waiting[profile.id] = profile
        self._time_of[profile.id] = len(self._time_of)
        if desk is None or desk.shading:
            return
        desk.shading = self._shading(profile, desk.order)
        self.senders.append(desk)

    def _shading(self, profile: Profile, order: Order) -> Shading:
        ticks = partial(concession, profile.side, self._midpoint)
        if profile.cap == order.shares and any(
            region.priority == 1
            and region.max == order.shares
            and ticks(region.price) >= self._settings.limit_ticks
            for region in profile.regions
        ):
            return Shading.NONE
        return Shading.SOME if ticks(furthest_price(profile)) > 0 else Shading.HARD

    def _gain(self, side: Side, price: Decimal, quantity: int) -> Decimal:
        return side.sign * (self._midpoint - price) * quantity
