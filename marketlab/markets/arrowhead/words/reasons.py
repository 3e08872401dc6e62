"""Sentences for why an event happened."""

from enum import Enum

from django.utils.translation import gettext_lazy as _

from engines import arrowhead as tse
from engines.arrowhead import (
    BaseSource,
    LapseCause,
    Obstacle,
    Pricing,
    Priority,
    QuoteCap,
    QuoteCause,
    QuoteEnd,
)
from engines.messages import Event, Side
from marketlab.kit.types import Text

# Reasons, by the kind of event and the value that tells its cases apart.
_REASONS: dict[tuple[type[Event], Enum], Text] = {
    (tse.Rested, Priority.TIME): "",
    (tse.Rested, Priority.SIMULTANEOUS): _(
        "Until the first trade, coming early gives no priority."
    ),
    (tse.Rested, Priority.CLOSING): _(
        "It ranks equally with the other orders for the close, behind earlier ones at its price."
    ),
    (tse.Lapsed, LapseCause.NOT_IMMEDIATE): _("It asked to trade at once or not at all."),
    (tse.Lapsed, LapseCause.PRICE_GUARD): _(
        "Its next trade would have moved the price too far at once, and it asked not to wait."
    ),
    (tse.Lapsed, LapseCause.OPENING_OVER): _("It was for the opening auction only."),
    (tse.Lapsed, LapseCause.MORNING_OVER): _("An order with a condition lasts for one session."),
    (tse.Lapsed, LapseCause.DAY_OVER): _("Orders last for one day."),
    (tse.Trade, Pricing.OLDER_LIMIT): _("The order that was waiting first sets the price."),
    (tse.Trade, Pricing.NEWER_LIMIT): _(
        "The older order takes any price, so the newer one's limit sets it."
    ),
    (tse.Trade, Pricing.REFERENCE): _(
        "Both orders take any price, so the price stays where it was."
    ),
    (tse.Trade, Pricing.ONLY_VALID): _("Everyone in the auction gets the same price."),
    (tse.Trade, Pricing.DAILY_LIMIT): _("The stop allocation trades at the daily limit."),
    (tse.Trade, Pricing.RANGE_EDGE): _(
        "The special execution serves the earliest orders that accept its price."
    ),
    (tse.AuctionHeld, Pricing.ONLY_VALID): _(
        "Buyers want %(demand)s at that price and sellers offer %(supply)s. No other price meets "
        "the conditions of the auction (Itayose), which must fill every market order, every "
        "higher bid and every lower offer."
    ),
    (tse.AuctionHeld, Pricing.NEAREST_REFERENCE): _(
        "Buyers want %(demand)s at that price and sellers offer %(supply)s. The auction (Itayose) "
        "must fill every market order, every higher bid and every lower offer. Several prices "
        "would, and this one is nearest the latest price, %(reference)s."
    ),
    (tse.AuctionHeld, Pricing.DAILY_LIMIT): _(
        "The price can go no further today, yet buyers want %(demand)s and sellers offer "
        "%(supply)s. So what there is gets dealt out among the participants (a stop allocation)."
    ),
    (tse.AuctionHeld, Pricing.RANGE_EDGE): _(
        "No price close enough to %(reference)s clears the book, so the close is at the furthest "
        "price allowed (a special execution). Buyers want %(demand)s and sellers offer %(supply)s; "
        "the earliest orders fill, even ahead of market orders."
    ),
    (tse.AuctionFailed, Obstacle.NO_CROSS): _("No buyer and seller agree on a price."),
    (tse.AuctionFailed, Obstacle.MARKET_ORDERS_UNFILLED): _(
        "An auction must fill every market order, and the other side has too few shares."
    ),
    (tse.AuctionFailed, Obstacle.NO_UNIT_FOR_OTHER_SIDE): _(
        "In 2009, once one side has filled, the other side's orders at the auction's own price "
        "must get at least one unit. No price gives them that."
    ),
    (tse.AuctionFailed, Obstacle.OUT_OF_RANGE): _(
        "The book would clear at %(price)s, but only %(low)s to %(high)s is allowed now."
    ),
    (tse.AuctionFailed, Obstacle.TOO_FEW_UNITS): _(
        "In 2009, shares are dealt out at the daily limit only if every participant can get a unit."
    ),
    (tse.AuctionFailed, Obstacle.HALTED): _("Trading is halted."),
    (tse.QuoteShown, QuoteCause.PRESSURE): _(
        "The orders push the price to %(wanted)s, but from %(origin)s it may move only to "
        "%(price)s in one step."
    ),
    (tse.QuoteShown, QuoteCause.JUMP): _(
        "The next trade would be at %(wanted)s, but from %(origin)s the price may move only to "
        "%(price)s in one step."
    ),
    (tse.QuoteShown, QuoteCause.ORDER_BAND): _(
        "The next trade would be at %(wanted)s, but one order may move the price only from "
        "%(origin)s to %(price)s."
    ),
    (tse.QuoteShown, QuoteCause.ANCHOR_BAND): _(
        "The next trade would be at %(wanted)s, but within a minute of the trade at %(origin)s the "
        "price may move only to %(price)s."
    ),
    (tse.QuoteShown, QuoteCause.HELD_BAND): _(
        "The next trade would be at %(wanted)s, but an earlier quote's barrier at %(price)s stands "
        "for its full minute."
    ),
    (tse.QuoteRenewed, QuoteCap.DAILY_LIMIT): _(
        "Nothing could trade nearby, and the quote has now reached the daily limit."
    ),
    (tse.QuoteRenewed, QuoteCap.BEST_LIMIT): _(
        "Nothing could trade nearby, and the quote stops at the most eager order's price."
    ),
    (tse.QuoteHeld, QuoteCap.DAILY_LIMIT): _("That is the daily limit."),
    (tse.QuoteHeld, QuoteCap.BEST_LIMIT): _("No waiting order would go further."),
    (tse.QuoteWithdrawn, QuoteEnd.TRADED): _("The auction has found a price."),
    (tse.QuoteWithdrawn, QuoteEnd.PRESSURE_GONE): _(
        "The orders no longer push past it. The next trade will come from an auction near that "
        "price."
    ),
    (tse.QuoteWithdrawn, QuoteEnd.HALT): _("No quote is shown in a halt."),
    (tse.QuoteWithdrawn, QuoteEnd.SESSION_OVER): _("The session is over."),
    (tse.NextBaseSet, BaseSource.LAST_TRADE): _("That is the day's last trade."),
    (tse.NextBaseSet, BaseSource.QUOTE): _("That is the quote still shown at the close."),
    (tse.NextBaseSet, BaseSource.UNCHANGED): _("Nothing traded, so it is the same as today's."),
}
_REASONS[tse.Trade, Pricing.NEAREST_REFERENCE] = _REASONS[tse.Trade, Pricing.ONLY_VALID]
_ONLY_REASON: dict[type[Event], Text] = {
    tse.QuoteRenewed: _("Nothing could trade nearby, so the quote takes another step."),
    tse.SweepPaused: _(
        "Before arrowhead, each new price took a few seconds: here, from %(last_price)s to "
        "%(next_price)s."
    ),
}
_DEALT = {
    Side.BUY: _(
        "The buyers at this price rank equally, so they are served in turn, largest first."
    ),
    Side.SELL: _(
        "The sellers at this price rank equally, so they are served in turn, largest first."
    ),
}


def sentences(event: Event) -> list[Text]:
    dealt = _DEALT[event.dealt] if isinstance(event, tse.Trade) and event.dealt else ""
    return [_reason(event), dealt]


def _reason(event: Event) -> Text:
    match event:
        case tse.QuoteShown(wanted=None):
            return _(
                "The other side has too few shares to fill the market orders, and from %(origin)s "
                "the price may move only to %(price)s in one step."
            )
        case (
            tse.Rested(priority=case)
            | tse.Trade(pricing=case)
            | tse.AuctionHeld(pricing=case)
            | tse.AuctionFailed(obstacle=case)
            | tse.Lapsed(cause=case)
            | tse.QuoteShown(cause=case)
            | tse.QuoteWithdrawn(cause=case)
            | tse.QuoteRenewed(cap=QuoteCap() as case)
            | tse.QuoteHeld(cap=case)
            | tse.NextBaseSet(source=case)
        ):
            return _REASONS[type(event), case]
    return _ONLY_REASON.get(type(event), "")
