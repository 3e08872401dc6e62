"""A cycle's result: who traded and why, and who did not."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from engines.messages import Event, Traded
from engines.optimark import OpenProfile, events
from marketlab.markets.narrator import Narrator
from marketlab.markets.optimark.labels import full

MAX_TRADES = 12
MAX_NOTES = 6


class TradeRow(NamedTuple):
    trade: Traded
    shares: str
    how: str

    @property
    def parties(self) -> list[str]:
        return [name for name in (self.trade.buy, self.trade.sell) if name]


class Note(NamedTuple):
    id: str
    text: str
    is_warning: bool = False


class Outcome(NamedTuple):
    volume: str
    rows: list[TradeRow]
    more_rows: int
    notes: list[Note]
    more_notes: int


def outcome(
    shown: Sequence[Event], profiles: Sequence[OpenProfile], words: Narrator[Any]
) -> Outcome:
    trades = [event for event in shown if isinstance(event, Traded)]
    rows = [TradeRow(each, full(each.quantity), _how(each)) for each in trades[:MAX_TRADES]]
    notes = []
    if any(isinstance(event, events.CycleEnded) for event in shown):
        parties = {party for trade in trades for party in (trade.buy, trade.sell)}
        idle = [each.profile.id for each in reversed(profiles) if each.profile.id not in parties]
        notes = [Note(name, _why_idle(name, bool(trades))) for name in idle]
        notes += [
            Note(event.id, f"{words.event(event)} {words.why(event)}")
            for event in shown
            if isinstance(event, events.LeftOver | events.SplitWouldGain)
        ]
        notes += [
            Note(event.left_out[0].id, f"{words.event(event)} {words.why(event)}", is_warning=True)
            for event in shown
            if isinstance(event, events.TradedThrough)
        ]
    volume = full(sum(trade.quantity for trade in trades))
    more_notes = len(notes[MAX_NOTES:])
    return Outcome(volume, rows, len(trades) - len(rows), notes[:MAX_NOTES], more_notes)


def _how(trade: Traded) -> str:
    match trade:
        case events.Aggregated():
            return _("Gathered by %(id)s") % {"id": trade.attractor}
        case events.Negotiated():
            return _("Best pair, at %(mutual)s") % {"mutual": f"{trade.mutual_priority:.2f}"}
    return _("Secret")


def _why_idle(name: str, others_traded: bool) -> str:
    # Negotiation goes on until no pair agrees on anything, so this holds for whoever is left.
    if others_traded:
        return _(
            "%(id)s did not trade: once the others had, nobody left on the other side accepted"
            " any of its prices and sizes."
        ) % {"id": name}
    return _(
        "%(id)s did not trade: nobody on the other side accepts any of its prices and sizes."
    ) % {"id": name}
