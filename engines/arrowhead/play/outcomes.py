"""What came of a played round, read from its journal."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from engines import arrowhead as tse
from engines.arrowhead.play.schedules import Schedules
from engines.arrowhead.play.settings import BASE_PRICE, BROKERS, OWNERS
from engines.arrowhead.play.view import worths_in
from engines.messages import Side
from engines.simulation.messages import Booked, Briefed, Entry, ValueMoved
from engines.simulation.records import PlayedRound


@dataclass
class Gains:
    """Yen of gain from trade, over all groups."""

    possible: Decimal = Decimal(0)
    at_open: Decimal = Decimal(0)
    later: Decimal = Decimal(0)
    misses: list[Decimal] = field(default_factory=list)
    """For each share traded, how far its price lay outside the equilibrium's range."""
    opening_prices: list[Decimal] = field(default_factory=list)

    @property
    def won(self) -> Decimal:
        return self.at_open + self.later


@dataclass
class Fills:
    """Brokers' trades by one kind of order. Each list has an item for each share."""

    beyond_seen: list[Decimal] = field(default_factory=list)
    """How much worse the price was than the last trade before the order was sent."""
    beyond_worth: list[Decimal] = field(default_factory=list)


@dataclass
class Path:
    """One group's prices and quotes."""

    prices: list[tuple[int, Decimal]] = field(default_factory=list)
    values: list[tuple[int, Decimal]] = field(default_factory=list)
    quotes: list[tuple[int, tse.QuoteShown]] = field(default_factory=list)
    waited_ms: int = 0

    def overshoot(self) -> Decimal:
        """How far trades went past the final value, in the direction that the value moved."""
        first, last = self.values[0][1], self.values[-1][1]
        sign = 1 if last >= first else -1
        return max([Decimal(0), *((price - last) * sign for _time, price in self.prices)])


class _Sent(NamedTuple):
    side: Side
    is_market: bool
    last_price: Decimal


def schedules_of(played: PlayedRound) -> Schedules:
    """Everyone's private values as they were dealt, over all groups."""
    return Schedules.of(_owners(played.entries).values())


def gains_of(played: PlayedRound) -> Gains:
    gains = Gains()
    for entries in _groups(played):
        owners = _owners(entries)
        if (equilibrium := Schedules.of(owners.values()).equilibrium()) is None:
            continue
        gains.possible += equilibrium.gain
        values: list[Decimal] = []
        for entry in entries:
            is_opening = False
            for event in entry.events:
                if isinstance(event, ValueMoved):
                    values.append(event.value)
                elif isinstance(event, tse.AuctionHeld) and event.occasion is tse.Occasion.OPEN:
                    is_opening = True
                    gains.opening_prices.append(event.price - values[-1] + values[0])
                elif isinstance(event, Booked):
                    price = event.price - values[-1] + values[0]
                    miss = max(equilibrium.low - price, price - equilibrium.high, Decimal(0))
                    gains.misses += [miss] * event.quantity
                    # Anyone without private values counts as indifferent at the equilibrium.
                    for trader in owners.keys() & {event.buyer, event.seller}:
                        side, worths = owners[trader]
                        traded = worths[: event.quantity]
                        del worths[: event.quantity]
                        gain = side.sign * sum(worth - equilibrium.price for worth in traded)
                        gains.at_open += gain if is_opening else 0
                        gains.later += 0 if is_opening else gain
    return gains


def fills_of(played: PlayedRound) -> tuple[Fills, Fills]:
    """The brokers' fills by market orders, and their fills by limit orders."""
    by_market, by_limit = Fills(), Fills()
    for entries in _groups(played):
        brokers: set[str] = set()
        sent: dict[str, _Sent] = {}
        last = value = BASE_PRICE
        for entry in entries:
            order = entry.command
            if entry.actor in brokers and not entry.refusal:
                if isinstance(order, tse.Order):
                    sent[order.id] = _Sent(order.side, order.price is None, last)
                elif isinstance(order, tse.Amend) and order.price is not None:
                    sent[order.id] = _Sent(sent[order.id].side, False, last)
            for event in entry.events:
                if isinstance(event, Briefed) and event.role in BROKERS:
                    brokers.add(event.trader)
                elif isinstance(event, ValueMoved):
                    value = event.value
                elif isinstance(event, tse.Trade):
                    last = event.price
                    for side, is_market, seen in filter(
                        None, map(sent.get, (event.buy, event.sell))
                    ):
                        fills = by_market if is_market else by_limit
                        fills.beyond_seen += [(last - seen) * side.sign] * event.quantity
                        fills.beyond_worth += [(last - value) * side.sign] * event.quantity
    return by_market, by_limit


def paths_of(played: PlayedRound) -> list[Path]:
    paths = []
    for entries in _groups(played):
        paths.append(path := Path())
        shown_ms = None
        for entry in entries:
            for event in entry.events:
                if isinstance(event, tse.Trade):
                    if (point := (entry.time_ms, event.price)) not in path.prices[-1:]:
                        path.prices.append(point)
                elif isinstance(event, ValueMoved):
                    path.values.append((entry.time_ms, event.value))
                elif isinstance(event, tse.QuoteShown):
                    path.quotes.append((entry.time_ms, event))
                    shown_ms = entry.time_ms if shown_ms is None else shown_ms
                elif isinstance(event, tse.QuoteWithdrawn) and shown_ms is not None:
                    path.waited_ms += entry.time_ms - shown_ms
                    shown_ms = None
        if shown_ms is not None:
            path.waited_ms += entries[-1].time_ms - shown_ms
    return paths


def unfinished_shares(played: PlayedRound) -> int:
    return sum(
        int(briefed.facts["shares"])
        for _entry, briefed in played.events(Briefed)
        if briefed.role in BROKERS
    ) - sum(score.volume for score in played.scores() if score.role in BROKERS)


def _groups(played: PlayedRound) -> Iterator[list[Entry]]:
    by_group: defaultdict[int, list[Entry]] = defaultdict(list)
    for entry in played.entries:
        by_group[entry.group].append(entry)
    yield from by_group.values()


def _owners(entries: list[Entry]) -> dict[str, tuple[Side, list[Decimal]]]:
    return {
        event.trader: (OWNERS[event.role], worths_in(event.facts))
        for entry in entries
        for event in entry.events
        if isinstance(event, Briefed) and event.role in OWNERS
    }
