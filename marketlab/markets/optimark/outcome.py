"""A cycle's result: who traded and why, and who did not."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from engines.messages import Event, Traded
from engines.optimark import OpenProfile, Setup, events
from marketlab.kit.narrator import Narrator, paragraph
from marketlab.markets.optimark.labels import full
from marketlab.markets.optimark.words.phrases import listed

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
    parties: list[str]
    text: str
    warns: bool = False


class Outcome(NamedTuple):
    volume: str
    rows: list[TradeRow]
    more_rows: int
    notes: list[Note]
    more_notes: int


def outcome(
    shown: Sequence[Event], profiles: Sequence[OpenProfile], words: Narrator[Setup]
) -> Outcome:
    trades = [event for event in shown if isinstance(event, Traded)]
    rows = [TradeRow(each, full(each.quantity), _how(each)) for each in trades[:MAX_TRADES]]
    has_ended = any(isinstance(event, events.CycleEnded) for event in shown)
    notes = [*_idle(profiles, trades), *_remarks(shown, words)] if has_ended else []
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


def _idle(profiles: Sequence[OpenProfile], trades: Sequence[Traded]) -> Iterator[Note]:
    parties = {party for trade in trades for party in (trade.buy, trade.sell)}
    idle = [each.profile.id for each in profiles if each.profile.id not in parties]
    # Negotiation goes on until no pair agrees on anything, so the reason holds for all of them.
    if trades:
        template = ngettext(
            "%(ids)s did not trade: nobody left on the other side accepted its prices and sizes.",
            "%(ids)s did not trade: nobody left on the other side accepted their prices and sizes.",
            len(idle),
        )
    else:
        template = _("No buyer and seller both accept the same price and size.")
    if idle:
        yield Note(idle, template % {"ids": listed(idle)})


def _remarks(shown: Sequence[Event], words: Narrator[Setup]) -> Iterator[Note]:
    for before, event in pairwise(shown):
        match event:
            case events.NoBetterPrice():
                told = words.event(before), words.event(event), words.why(event)
                yield Note([event.id], paragraph(told))
            case events.Negotiated():
                yield Note([event.buy, event.sell], words.why(event))
            case events.SplitWouldGain():
                yield Note([event.id], paragraph([words.event(event), words.why(event)]))
            case events.TradedThrough():
                yield Note([each.id for each in event.left_out], words.event(event), warns=True)
