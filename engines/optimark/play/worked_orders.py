"""Each client order of a played round, with the profile that was drawn for it and what it made."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum
from statistics import mean
from typing import NamedTuple

from engines.messages import Cancelled, Side, Traded
from engines.optimark import Cycle, OptiMark, Profile, Quote, Setup, events
from engines.optimark.play.clients import ClientOrder, Progress
from engines.optimark.play.funds import FUNDS
from engines.optimark.play.messages import OrderDealt
from engines.optimark.play.settings import TICK, Settings, furthest_price
from engines.optimark.play.view import midpoint_of
from engines.simulation.messages import Booked, Briefed, Entry, HandedBack, StoodIn
from engines.simulation.records import PlayedRound


class Style(Enum):
    """Whether a profile has several priorities, and whether its limit depends on the size."""

    PLAIN = (False, False)
    SIZES = (False, True)
    COLOURS = (True, False)
    BOTH = (True, True)

    @classmethod
    def of(cls, profile: Profile) -> "Style":
        regions = [region for region in profile.regions if region.priority]
        limits = {
            max(profile.side.sign * each.price for each in regions if each.min <= size <= each.max)
            for size in {edge for region in regions for edge in (region.min, region.max)}
        }
        return cls((len({region.priority for region in regions}) > 1, len(limits) > 1))

    @property
    def has_colours(self) -> bool:
        return self.value[0]


class Matching(NamedTuple):
    """What a cycle found."""

    time_ms: int
    quote: Quote
    profiles: dict[str, Profile]
    """By trader, in order of entry."""

    @property
    def midpoint(self) -> Decimal:
        return midpoint_of(self.quote)

    def fund_limit(self, side: Side) -> Decimal | None:
        fund = self.profiles.get(FUNDS[side])
        return furthest_price(fund) if fund else None


@dataclass(kw_only=True)
class WorkedOrder(Progress):
    trader: str
    matchings: list[Matching] = field(default_factory=list)
    """One, unless the instructor ran extra cycles."""
    was_stood_in: bool = False

    @property
    def profile(self) -> Profile | None:
        found = (each.profiles.get(self.trader) for each in self.matchings)
        return next(filter(None, found), None)

    @property
    def style(self) -> Style | None:
        return Style.of(self.profile) if self.profile else None

    def with_profile(self, profile: Profile) -> Progress:
        """Runs its first cycle again with this profile in the desk's place, or else last."""
        matching, market = self.matchings[0], OptiMark(Setup(TICK))
        market.apply(matching.quote)
        for each in (matching.profiles | {self.trader: profile}).values():
            market.apply(each)
        progress = Progress(self.order)
        for event in market.apply(Cycle()):
            if isinstance(event, Traded) and profile.id in (event.buy, event.sell):
                progress.book(event.price, event.quantity)
        return progress


def has_client_orders(played: PlayedRound) -> bool:
    assert isinstance(played.settings, Settings)
    return played.settings.new_orders


def worked_orders(rounds: Iterable[PlayedRound]) -> list[WorkedOrder]:
    """Those that met a cycle, in the rounds that had client orders."""
    orders: list[WorkedOrder] = []
    for played in filter(has_client_orders, rounds):
        readers = {group: _MarketReader(orders) for group in played.ledger.values}
        for entry in played.entries:
            readers[entry.group].read(entry)
    return [each for each in orders if each.matchings]


def mean_gain(orders: Iterable[WorkedOrder]) -> Decimal | None:
    gains = [each.gain for each in orders]
    return mean(gains) if gains else None


class _MarketReader:
    """Follows one group's entries, and adds its orders to a list."""

    def __init__(self, orders: list[WorkedOrder]) -> None:
        self._orders = orders
        self._current: dict[str, WorkedOrder] = {}
        self._waiting: dict[str, Profile] = {}
        self._stood_in: set[str] = set()
        self._quote: Quote | None = None

    def read(self, entry: Entry) -> None:
        for event in entry.events:
            match event:
                case Briefed(trader, facts=facts) | OrderDealt(trader, facts):
                    order = WorkedOrder(ClientOrder.of(facts), trader=trader)
                    self._current[trader] = order
                    self._orders.append(order)
                case StoodIn(trader):
                    self._stood_in.add(trader)
                case HandedBack(trader):
                    self._stood_in.remove(trader)
                case events.QuoteSet(bid, bid_size, ask, ask_size):
                    self._quote = Quote(bid, bid_size, ask, ask_size)
                case events.ProfileEntered(order_id) if isinstance(entry.command, Profile):
                    self._waiting[order_id] = entry.command
                case Cancelled(order_id) | events.Filled(order_id):
                    del self._waiting[order_id]
                case events.CycleStarted() if self._quote:
                    profiles = {each.trader or each.id: each for each in self._waiting.values()}
                    matching = Matching(entry.time_ms, self._quote, profiles)
                    for trader, order in self._current.items():
                        order.matchings.append(matching)
                        order.was_stood_in |= trader in self._stood_in
                case Booked(buyer, seller, price, quantity):
                    for trader in self._current.keys() & {buyer, seller}:
                        self._current[trader].book(price, quantity)
