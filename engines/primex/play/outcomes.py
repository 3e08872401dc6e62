"""What a played round shows, read from its ledger and its journal's events."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import Final, NamedTuple

from engines.primex import (
    AuctionEnded,
    AuctionStarted,
    Filled,
    How,
    Lapsed,
    Obstacle,
    Order,
    Respond,
)
from engines.primex.play.clues import Marks, chance_informed
from engines.primex.play.messages import CostDealt, NewsBroke, Revealed
from engines.primex.play.settings import CENT, CROWD, Clue, Settings
from engines.primex.refusals import NoSuchAuction
from engines.primex.rules import PAMM
from engines.simulation.ledger import LedgerTrade
from engines.simulation.messages import Briefed, Entry, Passed
from engines.simulation.records import PlayedRound
from engines.simulation.round import is_robot


class Source(StrEnum):
    """Who filled a customer's order."""

    RESPONSE = "response"
    INDICATION = "indication"
    CUSTOMER = "customer"
    MARKET_MAKER = "market_maker"


_SOURCES: Final = {
    How.RESPONSE: Source.RESPONSE,
    How.PRI: Source.INDICATION,
    How.GO_ALONG: Source.INDICATION,
    How.MIDPOINT: Source.CUSTOMER,
    How.AT_LIMIT: Source.CUSTOMER,
}


@dataclass
class Sum:
    """Shares, and the dollars gained on them."""

    shares: int = 0
    dollars: Decimal = Decimal(0)

    def add(self, shares: int, dollars: Decimal) -> None:
        self.shares += shares
        self.dollars += dollars

    def __add__(self, other: "Sum") -> "Sum":
        return Sum(self.shares + other.shares, self.dollars + other.dollars)

    @property
    def cents_per_share(self) -> Decimal | None:
        return self.dollars / CENT / self.shares if self.shares else None


class Win(NamedTuple):
    """A response that traded."""

    after_ms: int
    cents: Decimal
    by_robot: bool


@dataclass
class SentOrder:
    """A customer's order, and what became of it."""

    group: int
    sender: str
    terms: Order
    started_ms: int
    ended_ms: int
    auction: str = ""
    marks: Marks | None = None
    news: Decimal = Decimal(0)
    """The size of the news that it knew."""
    filled: int = 0
    responders: set[str] = field(default_factory=set)
    """Also those who came too late."""
    winners: set[str] = field(default_factory=set)
    passers: set[str] = field(default_factory=set)


class Deal(NamedTuple):
    """One seat's side of a trade."""

    trader: str
    time_ms: int
    order: SentOrder
    source: Source
    shares: int
    cents: Decimal
    """The improvement that the order's customer got."""
    cost_cents: int
    profit: Decimal
    """After the fee, the seat's own cost and any news."""
    is_client: bool
    """Whether the seat sent the order, instead of filling it."""
    by_stand_in: bool


class Taps(NamedTuple):
    sent: int
    won: int

    @property
    def win_rate(self) -> float:
        return self.won / self.sent


class Outcome:
    """A whole round's orders, improvement and profits, over all its groups."""

    def __init__(self, played: PlayedRound) -> None:
        assert isinstance(played.settings, Settings)
        self.settings: Settings = played.settings
        self.ledger = played.ledger
        self.orders: dict[tuple[int, str], SentOrder] = {}
        self.deals: list[Deal] = []
        self.improvement_from: defaultdict[Source, Sum] = defaultdict(Sum)
        self.crowd_profit = {informed: Sum() for informed in (False, True)}
        """After fees, costs and news, by whether the order knew the news."""
        self.wins: list[Win] = []
        self.entered_ms: dict[str, int] = {}
        self.too_late = self.below_minimum = self.news_count = 0
        self._auctions: dict[tuple[int, str], SentOrder] = {}
        self._costs: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
        for entry in played.entries:
            self._note(entry)
        for trade in self.ledger.trades:
            self._note_trade(trade)

    @property
    def improvement(self) -> Sum:
        return sum(self.improvement_from.values(), Sum())

    @property
    def crowd_improvement(self) -> Sum:
        return self.improvement_from[Source.RESPONSE] + self.improvement_from[Source.INDICATION]

    @property
    def crowd_total(self) -> Sum:
        return sum(self.crowd_profit.values(), Sum())

    def is_in_crowd(self, trader: str) -> bool:
        return self.settings.one_crowd or self.ledger.briefs[trader].role == CROWD

    @property
    def largest_crowd(self) -> int:
        groups = self.ledger.group_of
        sizes = Counter(groups[trader] for trader in groups if self.is_in_crowd(trader))
        return max(sizes.values(), default=0)

    def cost_at(self, trader: str, time_ms: int) -> int:
        dealt = reversed(self._costs[trader])
        return next((cents for since_ms, cents in dealt if since_ms <= time_ms), 0)

    def margin_cents(self, order: SentOrder) -> float:
        """What a share at the quote was worth to one who knew the round's odds, before any cost."""
        settings = self.settings
        chance = settings.informed_percent / 100
        if settings.clue is not Clue.NONE and order.marks:
            chance = chance_informed(settings.clue, order.marks)
        return settings.spread_cents / 2 - 1 - chance * settings.news_cents

    def is_suspect(self, order: SentOrder) -> bool:
        """Whether orders that look like it lose money on average."""
        return self.margin_cents(order) < 0

    def _note(self, entry: Entry) -> None:
        group, command, now_ms = entry.group, entry.command, entry.time_ms
        if isinstance(command, Order) and not entry.refusal:
            self.orders[group, command.id] = SentOrder(group, entry.actor, command, now_ms, now_ms)
        elif isinstance(command, Respond) and (order := self._auctions.get((group, command.order))):
            order.responders.add(entry.actor)
        for event in entry.events:
            match event:
                case AuctionStarted(order_id, auction):
                    order = self._auctions[group, auction] = self.orders[group, order_id]
                    order.auction, order.ended_ms = auction, self.ledger.end_ms
                case AuctionEnded(order_id):
                    self.orders[group, order_id].ended_ms = now_ms
                case NewsBroke(order_id, change):
                    self.orders[group, order_id].news = abs(change)
                    self.news_count += 1
                case Revealed(order_id, is_large, is_professional):
                    self.orders[group, order_id].marks = Marks(is_large, is_professional)
                case CostDealt(trader, cents):
                    self._costs[trader].append((now_ms, cents))
                case Briefed(trader):
                    self.entered_ms[trader] = now_ms
                case Passed(trader, auction):
                    if (order := self._auctions.get((group, auction))) and now_ms < order.ended_ms:
                        order.passers.add(trader)
                case NoSuchAuction():
                    self.too_late += 1
                case Lapsed(obstacle=Obstacle.MIN_IMPROVEMENT):
                    self.below_minimum += 1

    def _note_trade(self, booked: LedgerTrade) -> None:
        trade = booked.event
        assert isinstance(trade, Filled)
        source, shares = _SOURCES.get(trade.how, Source.MARKET_MAKER), trade.quantity
        self.improvement_from[source].add(shares, trade.improvement * shares)
        for entry_id, party in ((trade.buy, booked.buyer), (trade.sell, booked.seller)):
            if own := self.orders.get((booked.group, entry_id)):
                own.filled += shares
            if party not in self.ledger.briefs:
                continue
            order = own or self.orders[booked.group, trade.order]
            kept = (trade.ask - trade.bid) / 2 - trade.improvement - order.news
            cost = self.cost_at(party, booked.time_ms)
            fee = trade.fee if trade.payer == entry_id else 0
            profit = ((trade.improvement if own else kept) - cost * CENT) * shares - fee
            cents = trade.improvement / CENT
            facts = (source, shares, cents, cost, profit, own is not None, party in booked.stood_in)
            self.deals.append(Deal(party, booked.time_ms, order, *facts))
            if own is None and entry_id != PAMM:
                self.crowd_profit[bool(order.news)].add(shares, profit)
            if own is None and source is Source.RESPONSE:
                order.winners.add(party)
                by_robot = is_robot(party) or party in booked.stood_in
                self.wins.append(Win(booked.time_ms - order.started_ms, cents, by_robot))


def taps_by_news(outcomes: Iterable[Outcome]) -> tuple[Taps, Taps]:
    """For ordinary orders and for informed ones: how many traders responded, and how many won."""
    sent: Counter[bool] = Counter()
    won: Counter[bool] = Counter()
    for order in (order for each in outcomes for order in each.orders.values()):
        sent[bool(order.news)] += len(order.responders)
        won[bool(order.news)] += len(order.winners)
    return Taps(sent[False], won[False]), Taps(sent[True], won[True])
