"""Sentences for what happened."""

from django.utils.translation import gettext_lazy as _

from engines import arrowhead as tse
from engines.arrowhead import (
    Occasion,
    Phase,
    QuoteKind,
)
from engines.messages import HIDDEN, Cancelled, Event, Side
from marketlab.kit.types import Text

_PHASES = {
    Phase.PREOPEN: _("The market is waiting to open: it takes orders, but nothing trades."),
    Phase.CONTINUOUS: _("The market is open, and its first trade will come from an auction."),
    Phase.LUNCH: _("It is time for the lunch break."),
    Phase.PRECLOSE: _("It is pre-closing: orders gather for the close, and nothing trades."),
    Phase.HALTED: _("Trading is halted: orders are taken, but nothing trades."),
    Phase.CLOSED: _("It is time for the close."),
}
_LIMITS_RESTED = {
    Side.BUY: _("%(id)s waits in the book to buy %(quantity)s at %(price)s."),
    Side.SELL: _("%(id)s waits in the book to sell %(quantity)s at %(price)s."),
}
_MARKETS_RESTED = {
    Side.BUY: _("%(id)s waits in the book to buy %(quantity)s at any price."),
    Side.SELL: _("%(id)s waits in the book to sell %(quantity)s at any price."),
}
_OWN_TRADES = {
    Side.BUY: _("%(buy)s buys %(quantity)s at %(price)s."),
    Side.SELL: _("%(sell)s sells %(quantity)s at %(price)s."),
}
_AUCTIONS = {
    Occasion.OPEN: _("The opening auction trades %(volume)s at %(price)s."),
    Occasion.RESUMPTION: _("An auction restarts trading, with %(volume)s at %(price)s."),
    Occasion.QUOTE: _("The wait ends in an auction, which trades %(volume)s at %(price)s."),
    Occasion.AFTER_QUOTE: _(
        "An auction makes the first trade since the quote: %(volume)s at %(price)s."
    ),
    Occasion.MORNING_CLOSE: _("The morning's closing auction trades %(volume)s at %(price)s."),
    Occasion.CLOSE: _("The day closes with %(volume)s traded at %(price)s."),
}
_QUOTES = {
    (QuoteKind.SPECIAL, Side.BUY): _(
        "Trading waits: a special quote (a public notice) at %(price)s calls for sellers until "
        "%(due_ms)s."
    ),
    (QuoteKind.SPECIAL, Side.SELL): _(
        "Trading waits: a special quote (a public notice) at %(price)s calls for buyers until "
        "%(due_ms)s."
    ),
    (QuoteKind.SEQUENTIAL, Side.BUY): _(
        "The rise is stopped: a sequential trade quote (K) at %(price)s calls for sellers until "
        "%(due_ms)s."
    ),
    (QuoteKind.SEQUENTIAL, Side.SELL): _(
        "The fall is stopped: a sequential trade quote (K) at %(price)s calls for buyers until "
        "%(due_ms)s."
    ),
}
_RENEWALS = {
    QuoteKind.SPECIAL: _(
        "The special quote moves from %(previous)s to %(price)s, until %(due_ms)s."
    ),
    QuoteKind.SEQUENTIAL: _(
        "The sequential trade quote at %(previous)s gives way to a special quote at %(price)s, "
        "until %(due_ms)s."
    ),
}
_WITHDRAWALS = {
    QuoteKind.SPECIAL: _("The special quote at %(price)s is taken down."),
    QuoteKind.SEQUENTIAL: _("The sequential trade quote at %(price)s is taken down."),
}
_HEADLINES: dict[type[Event], Text] = {
    tse.Trade: _("%(buy)s buys %(quantity)s from %(sell)s at %(price)s."),
    tse.HeldForClose: _("%(id)s, for %(quantity)s, is kept outside the book until the close."),
    tse.Lapsed: _("%(id)s lapses, with %(quantity)s unfilled."),
    tse.QuoteHeld: _("The special quote stays at %(price)s."),
    tse.SweepPaused: _("Trading pauses until %(due_ms)s."),
    tse.NextBaseSet: _("The next day's base price is %(price)s."),
}


def headline(event: Event) -> Text:
    """Empty for an event that every market has."""
    match event:
        case tse.PhaseChanged(Phase.HALTED, Phase.HALTED):
            return _("The day moves on, but trading is still halted.")
        case tse.PhaseChanged(phase):
            return _PHASES[phase]
        case tse.Rested(_id, side, price):
            return (_MARKETS_RESTED if price is None else _LIMITS_RESTED)[side]
        case tse.JoinedClose(was_funari=True):
            return _("%(id)s becomes a market order for the close, with %(quantity)s unfilled.")
        case tse.JoinedClose():
            return _("%(id)s joins the book for the close, with %(quantity)s.")
        case tse.Amended(kept_priority=True):
            return _("%(id)s now has %(quantity)s left, and keeps the same place in the queue.")
        case tse.Amended():
            return _("%(id)s moves to %(price)s with %(quantity)s, and joins the queue afresh.")
        case Cancelled(order_id) if order_id == HIDDEN:
            return _("An order is cancelled, with %(quantity)s unfilled.")
        case tse.Trade(buy, sell) if buy == sell == HIDDEN:
            return _("There is a trade of %(quantity)s at %(price)s.")
        case tse.Trade(buy, sell) if HIDDEN in (buy, sell):
            return _OWN_TRADES[Side.BUY if buy else Side.SELL]
        case tse.AuctionHeld(occasion):
            return _AUCTIONS[occasion]
        case tse.AuctionFailed(Occasion.CLOSE | Occasion.MORNING_CLOSE):
            return _("Nothing trades at the close.")
        case tse.AuctionFailed():
            return _("The auction cannot trade yet.")
        case tse.QuoteShown(kind, side):
            return _QUOTES[kind, side]
        case tse.QuoteRenewed(previous_kind=kind):
            return _RENEWALS[kind]
        case tse.QuoteWithdrawn(kind):
            return _WITHDRAWALS[kind]
    return _HEADLINES.get(type(event), "")
