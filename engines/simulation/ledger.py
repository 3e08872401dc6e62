"""A round's figures, from one pass over its journal. Slides, reports and exports all read these."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from engines.messages import Traded
from engines.simulation import messages as m
from engines.simulation.round import is_robot


class LedgerTrade(NamedTuple):
    group: int
    time_ms: int
    buyer: str
    seller: str
    """A trader, or the game's name for an outside party. `HOST` for two scripted orders."""
    value: Decimal
    """What a share was truly worth as it traded."""
    event: Traded
    """The market's own account of the trade."""
    stood_in: tuple[str, ...] = ()
    """The parties whose seats a stand-in was playing."""

    @property
    def price(self) -> Decimal:
        return self.event.price

    @property
    def quantity(self) -> int:
        return self.event.quantity


class TrueValue(NamedTuple):
    time_ms: int
    value: Decimal


class Stretch(NamedTuple):
    start_ms: int
    end_ms: int


class TradeReader:
    """Names the parties of each trade. Give it a journal's entries in order."""

    def __init__(self) -> None:
        self.stood_in: dict[str, int] = {}
        """The seats that a stand-in is playing, and since when."""
        self._traders: set[str] = set()
        self._values: dict[int, Decimal] = {}
        self._senders: dict[tuple[int, str], str] = {}

    def trades_in(self, entry: m.Entry) -> list[LedgerTrade]:
        group, trades = entry.group, []
        if (order_id := entry.command.named_id) and not entry.refusal:
            self._senders.setdefault((group, order_id), entry.actor)
        booked = [event for event in reversed(entry.events) if isinstance(event, m.Booked)]
        prints_left = sum(isinstance(event, Traded) for event in entry.events)
        for event in entry.events:
            match event:
                case Traded():
                    # Only a trade with one party on both sides is not booked.
                    if prints_left == len(booked) or self._is_next(group, event, booked):
                        buyer, seller = booked[-1].buyer, booked.pop().seller
                    else:
                        buyer = seller = self._senders.get((group, event.buy), m.HOST)
                    prints_left -= 1
                    value = self._values.get(group, event.price)
                    away = tuple(party for party in (buyer, seller) if party in self.stood_in)
                    trades.append(
                        LedgerTrade(group, entry.time_ms, buyer, seller, value, event, away)
                    )
                case m.ValueMoved(value):
                    self._values[group] = value
                case m.Briefed(trader):
                    self._traders.add(trader)
                case m.StoodIn(trader):
                    self.stood_in[trader] = entry.time_ms
                case m.HandedBack(trader):
                    del self.stood_in[trader]
        return trades

    def _is_next(self, group: int, trade: Traded, booked: list[m.Booked]) -> bool:
        """Whether the next booking is this trade's, and not that of a like one further on."""
        if not booked or (booked[-1].price, booked[-1].quantity) != (trade.price, trade.quantity):
            return False
        buyer, seller = (self._senders.get((group, order)) for order in (trade.buy, trade.sell))
        if buyer is None or buyer != seller:
            return True
        # The script sends the orders of several outside parties, who can trade with each other.
        return buyer == m.HOST and self._traders.isdisjoint((booked[-1].buyer, booked[-1].seller))


class Ledger:
    def __init__(self, entries: Iterable[m.Entry]) -> None:
        self.trades: list[LedgerTrade] = []
        """Every trade that the market printed, whoever made it."""
        self.values: defaultdict[int, list[TrueValue]] = defaultdict(list)
        """By group."""
        self.briefs: dict[str, m.Briefed] = {}
        self.group_of: dict[str, int] = {}
        self.scores: list[m.Scored] = []
        self.took_part: set[str] = set()
        """The traders who gave a command themselves, if only to pass. A stand-in's do not count."""
        self.news_ms: set[int] = set()
        self.end_ms = 0
        self.stand_ins: dict[str, list[Stretch]] = {}
        """By student, the stretches of the round that a stand-in played."""
        self._reader = TradeReader()
        for entry in entries:
            self._note(entry)
            self.trades += self._reader.trades_in(entry)
        for trader in self._reader.stood_in:
            self._end_stretch(trader, self.end_ms)

    @property
    def shares(self) -> int:
        return sum(trade.quantity for trade in self.trades)

    @property
    def students(self) -> set[str]:
        return {trader for trader in self.briefs if not is_robot(trader)}

    def closing_value(self, group: int) -> Decimal:
        return self.values[group][-1].value

    def was_stood_in(self, trader: str, time_ms: int) -> bool:
        return any(start <= time_ms <= end for start, end in self.stand_ins.get(trader, ()))

    def _note(self, entry: m.Entry) -> None:
        self.end_ms = max(self.end_ms, entry.time_ms)
        if entry.actor != m.HOST and entry.actor not in self._reader.stood_in:
            self.took_part.add(entry.actor)
        for event in entry.events:
            match event:
                case m.ValueMoved(value):
                    self.values[entry.group].append(TrueValue(entry.time_ms, value))
                case m.Briefed(trader):
                    self.briefs[trader], self.group_of[trader] = event, entry.group
                case m.Scored():
                    self.scores.append(event)
                case m.Announced():
                    self.news_ms.add(entry.time_ms)
                case m.HandedBack(trader):
                    self._end_stretch(trader, entry.time_ms)

    def _end_stretch(self, trader: str, end_ms: int) -> None:
        stretch = Stretch(self._reader.stood_in[trader], end_ms)
        self.stand_ins.setdefault(trader, []).append(stretch)
