"""A round's figures, from one pass over its journal. Slides, reports and exports all read these."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from engines.messages import Traded
from engines.simulation import messages as m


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

    @property
    def price(self) -> Decimal:
        return self.event.price

    @property
    def quantity(self) -> int:
        return self.event.quantity


class TrueValue(NamedTuple):
    time_ms: int
    value: Decimal


class TradeReader:
    """Names the parties of each trade. Give it a journal's entries in order."""

    def __init__(self) -> None:
        self._values: dict[int, Decimal] = {}
        self._senders: dict[tuple[int, str], str] = {}

    def trades_in(self, entry: m.Entry) -> Iterator[LedgerTrade]:
        group = entry.group
        if order_id := entry.command.named_id:
            self._senders.setdefault((group, order_id), entry.actor)
        booked = [event for event in reversed(entry.events) if isinstance(event, m.Booked)]
        for event in entry.events:
            if isinstance(event, m.ValueMoved):
                self._values[group] = event.value
            elif isinstance(event, Traded):
                buyer, seller = self._parties(group, event, booked)
                value = self._values.get(group, event.price)
                yield LedgerTrade(group, entry.time_ms, buyer, seller, value, event)

    def _parties(self, group: int, trade: Traded, booked: list[m.Booked]) -> tuple[str, str]:
        if booked and (booked[-1].price, booked[-1].quantity) == (trade.price, trade.quantity):
            both = booked.pop()
            return both.buyer, both.seller
        # Only a trade with one party on both sides is not booked.
        party = self._senders.get((group, trade.buy), m.HOST)
        return party, party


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
        self._stood_in: set[str] = set()
        reader = TradeReader()
        for entry in entries:
            self.trades += reader.trades_in(entry)
            self._note(entry)

    @property
    def shares(self) -> int:
        return sum(trade.quantity for trade in self.trades)

    def closing_value(self, group: int) -> Decimal:
        return self.values[group][-1].value

    def _note(self, entry: m.Entry) -> None:
        self.end_ms = max(self.end_ms, entry.time_ms)
        if entry.actor != m.HOST and entry.actor not in self._stood_in:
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
                case m.StoodIn(trader):
                    self._stood_in.add(trader)
                case m.HandedBack(trader):
                    self._stood_in.discard(trader)
