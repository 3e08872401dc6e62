"""The context of picture.html: the ladder, and beside it the chart and tape or the auction."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from engines import arrowhead as tse
from engines.market import Timed
from engines.messages import Wait
from marketlab.kit.types import Context
from marketlab.markets.arrowhead import chart, plain, tape
from marketlab.markets.arrowhead.allocation import allocation
from marketlab.markets.arrowhead.auction import auction_now, curves
from marketlab.markets.arrowhead.figures import figure
from marketlab.markets.arrowhead.ladder import choose_prices, ladder
from marketlab.markets.arrowhead.mid_turn import TokyoMoment, view_at

TAPE_ROWS = 5

RULE_NAMES = {
    tse.Rules.BEFORE_ARROWHEAD: gettext_lazy("2009, before arrowhead"),
    tse.Rules.ARROWHEAD: gettext_lazy("2010, arrowhead"),
    tse.Rules.TODAY: gettext_lazy("2024, today"),
}
_PHASES = {
    tse.Phase.PREOPEN: gettext_lazy("Before the open: orders gather"),
    tse.Phase.CONTINUOUS: gettext_lazy("Auction (Itayose)"),
    tse.Phase.LUNCH: gettext_lazy("Lunch: orders gather"),
    tse.Phase.PRECLOSE: gettext_lazy("Pre-closing: orders gather"),
    tse.Phase.HALTED: gettext_lazy("Halted: orders gather"),
    tse.Phase.CLOSED: gettext_lazy("Closed"),
}


class Status(NamedTuple):
    """The line above the ladder that says what the market is doing."""

    text: str
    is_held_back: bool = False
    quote: tse.QuoteKind | None = None
    left_ms: int | None = None


def status(view: tse.View) -> Status:
    if quote := view.quote:
        text = {
            tse.QuoteKind.SPECIAL: _("Special quote at %(price)s"),
            tse.QuoteKind.SEQUENTIAL: _("Sequential trade quote at %(price)s"),
        }[quote.kind] % {"price": figure(quote.price)}
        left_ms = None if quote.due_ms is None else max(quote.due_ms - view.now_ms, 0)
        return Status(text, True, quote.kind, left_ms)
    if view.paused_until_ms is not None:
        return Status(
            _("Pausing before the next price"), True, None, view.paused_until_ms - view.now_ms
        )
    return Status(_("Trading continuously") if view.in_zaraba else str(_PHASES[view.phase]))


def picture(moment: TokyoMoment) -> Context:
    setup, view, history = moment.setup, view_at(moment), moment.history
    printed = tape.prints(history)
    rested = (event.price for _time, event in history if isinstance(event, tse.Rested))
    seen = {setup.base_price, *filter(None, rested), *(each.price for each in printed)}
    if moment.options.get("book") == "plain" and plain.can_be_plain(moment, view):
        prices = choose_prices(setup, view, seen, plain.ROWS)
        return {
            "plain": plain.plain_book(moment, view, prices, _fresh_trades(moment)),
            "names_quote": not _hides_guides(moment),
            "receipt": tape.receipt(moment.steps, history),
        }
    context = {
        "rules": RULE_NAMES[view.rules],
        "last": figure(view.last) if view.last else "",
        "status": status(view),
        "ladder": ladder(setup, view, choose_prices(setup, view, seen), _fresh_trades(moment)),
    }
    auction = auction_now(moment, view)
    if auction and _is_scheduled(auction.held, view, printed):
        dealt = allocation(auction)
        if dealt:
            return context | {"allocation": dealt}
        if _hides_guides(moment) and not auction.held:
            return context
        return context | {"curves": curves(setup, auction)}
    return context | _prices_so_far(moment, view, history, printed)


def _hides_guides(moment: TokyoMoment) -> bool:
    """The curves and the chart's lines would answer most of the questions that a lesson asks."""
    usual = "off" if "asking" in moment.options else "on"
    return moment.options.get("guides", usual) == "off"


def _is_scheduled(held: tse.AuctionHeld | None, view: tse.View, printed: list[tape.Print]) -> bool:
    """Whether the auction opens, closes or resumes trading. One under a quote is not drawn,
    because the price chart explains a quote better."""
    if held:
        return held.occasion not in (tse.Occasion.QUOTE, tse.Occasion.AFTER_QUOTE)
    return view.phase is not tse.Phase.CONTINUOUS or not printed


def _prices_so_far(
    moment: TokyoMoment, view: tse.View, history: Sequence[Timed], printed: list[tape.Print]
) -> Context:
    # A band is measured from where the price stood when the order arrived.
    has_swept = any(isinstance(event, tse.Trade) and event.aggressor for event in moment.events)
    lines = chart.guards(moment.before if has_swept and moment.before.bands else view)
    if not moment.is_settled and not has_swept:  # the bands of `view` may be out of date
        lines = [line for line in lines if line.kind == "limit"]
    if _hides_guides(moment):
        lines = []
    base = moment.setup.base_price
    scale = chart.scale_for(base, printed, lines, moment.now_ms)
    return {
        "chart": chart.price_chart(base, printed, lines, scale, moment.now_ms),
        "tape": tape.tape_rows(printed[-TAPE_ROWS:]),
        "receipt": tape.receipt(moment.steps, history),
    }


def _fresh_trades(moment: TokyoMoment) -> list[tse.Trade]:
    """The trades since the last command other than a wait."""
    trades: list[tse.Trade] = []
    for turn in reversed(moment.turns):
        trades += [event for event in turn.events if isinstance(event, tse.Trade)]
        if not isinstance(turn.command, Wait):
            break
    return trades
