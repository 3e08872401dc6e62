"""What a played round shows, read from its journal's events."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import Final, NamedTuple

from engines.primex import AuctionStarted, Filled, How, Lapsed, Obstacle
from engines.primex.play.messages import NewsBroke
from engines.primex.play.settings import CENT
from engines.primex.refusals import NoSuchAuction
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

    @property
    def cents_per_share(self) -> Decimal | None:
        return self.dollars / CENT / self.shares if self.shares else None


class Win(NamedTuple):
    """A response that traded."""

    after_ms: int
    cents: Decimal
    by_robot: bool


class Outcome:
    """A whole round's improvement, crowd profit and winning responses, over all its groups."""

    def __init__(self, played: PlayedRound) -> None:
        self.improvement = Sum()
        self.improvement_from: defaultdict[Source, Sum] = defaultdict(Sum)
        self.crowd_profit = {informed: Sum() for informed in (False, True)}
        """After fees and news, by whether the order knew the news."""
        self.wins: list[Win] = []
        self.too_late = sum(1 for _each in played.events(NoSuchAuction))
        lapses = Counter(lapse.obstacle for _entry, lapse in played.events(Lapsed))
        self.below_minimum = lapses[Obstacle.MIN_IMPROVEMENT]

        news = {(entry.group, e.order): abs(e.change) for entry, e in played.events(NewsBroke)}
        self.news_count = len(news)
        started = {(row.group, e.order): row.time_ms for row, e in played.events(AuctionStarted)}
        for entry, trade in played.events(Filled):
            if trade.how is How.ROUTED:
                continue
            key, shares = (entry.group, trade.order), trade.quantity
            source = _SOURCES.get(trade.how, Source.MARKET_MAKER)
            for total in (self.improvement, self.improvement_from[source]):
                total.add(shares, trade.improvement * shares)
            if source in (Source.RESPONSE, Source.INDICATION):
                kept = (trade.ask - trade.bid) / 2 - trade.improvement - news.get(key, 0)
                self.crowd_profit[key in news].add(shares, kept * shares - trade.fee)
            if source is Source.RESPONSE:
                after_ms = entry.time_ms - started[key]
                self.wins.append(Win(after_ms, trade.improvement / CENT, is_robot(entry.actor)))

    @property
    def crowd_total(self) -> Sum:
        parts = self.crowd_profit.values()
        return Sum(sum(p.shares for p in parts), sum((p.dollars for p in parts), Decimal(0)))
