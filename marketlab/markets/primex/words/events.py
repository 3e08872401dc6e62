"""What happened, in one sentence for each event."""

from collections import Counter

from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from msgspec.structs import asdict

from engines import primex as px
from engines.messages import HIDDEN, Event
from engines.primex import Obstacle
from marketlab.kit.narrator import Narrator, clock, shares
from marketlab.markets.primex.words.phrases import by_side, daily_limit, listed, party

_COUNTERPARTIES_NAMED = 10


def headline(words: Narrator[px.Setup], event: Event) -> str:
    """Empty for an event that all markets share."""
    extra: dict[str, object] = {}
    match event:
        case px.Filled():
            return _trade(words, event)
        case px.Quoted():
            text = _(
                "The bid is now %(bid)s for %(bid_size)s, and the ask %(ask)s for %(ask_size)s."
            )
        case px.Indicated():
            text = _("%(id)s waits unseen; its price follows the quote, and is now %(price)s.")
        case px.AuctionStarted(side=side, ends_ms=ends_ms):
            buying = _("Auction %(auction)s opens until %(end)s: someone wants to buy %(shares)s.")
            selling = _(
                "Auction %(auction)s opens until %(end)s: someone wants to sell %(shares)s."
            )
            text, extra = by_side(side, buying, selling), {"end": clock(ends_ms)}
        case px.AuctionEnded(order) if order == HIDDEN:
            text = _("Auction %(auction)s ends.")
        case px.AuctionEnded():
            text = _("Auction %(auction)s, for order %(order)s, ends.")
        case px.PassedOver(obstacle=Obstacle.PER_AUCTION):
            text = _("%(interest)s trades no more with %(order)s.")
        case px.PassedOver():
            text = _("%(order)s does not trade with %(interest)s at %(price)s.")
        case px.Lapsed():
            text = _("Response %(id)s lapses, with %(shares)s unfilled.")
        case px.CrossChallenged():
            text = _(
                "Hidden offers would fill %(shares)s of %(order)s at better than the midpoint."
            )
        case px.Returned():
            text = _("%(id)s is handed back with %(shares)s unfilled.")
        case px.Expired():
            text = _("%(id)s expires, with %(shares)s unfilled.")
        case px.Diverted(test=test):
            text = _("%(trader)s has now sent %(sent)s of its %(total)s small orders to Primex.")
            extra = asdict(test)
        case px.WatchChanged(watching=True):
            text = _("%(trader)s is told of auctions from now on.")
        case px.WatchChanged():
            text = _("%(trader)s is no longer told of auctions.")
        case px.CreditLimitChanged(name, limit) | px.ClearingLimitChanged(name, limit):
            return daily_limit(name, limit)
        case px.DayEnded():
            text = _("Day %(day)s is over, and traders may now learn whom they traded with.")
        case px.Statement():
            text = _("On day %(day)s, %(trader)s traded with: %(names)s.")
            extra = {"names": _counterparties(event)}
        case _:
            return ""
    return words.say(event, text, **extra)


def _trade(words: Narrator[px.Setup], trade: px.Filled) -> str:
    if trade.auction and trade.buy == trade.sell == HIDDEN:
        text = _("In auction %(auction)s, there is a trade of %(shares)s at %(price)s.")
    elif trade.buy == trade.sell == HIDDEN:
        text = _("There is a trade of %(shares)s at %(price)s.")
    elif trade.sell == HIDDEN:
        text = _("%(buy)s buys %(shares)s at %(price)s from an unnamed seller.")
    elif trade.buy == HIDDEN:
        text = _("%(sell)s sells %(shares)s at %(price)s to an unnamed buyer.")
    else:
        buying = _("%(buy)s buys %(shares)s from %(sell)s at %(price)s.")
        text = by_side(trade.side, buying, _("%(sell)s sells %(shares)s to %(buy)s at %(price)s."))
    return words.say(trade, text, buy=party(trade.buy), sell=party(trade.sell))


def _counterparties(statement: px.Statement) -> str:
    totals: Counter[str] = Counter()
    for trade in statement.trades:
        totals[trade.counterparty] += trade.quantity
    largest = totals.most_common(_COUNTERPARTIES_NAMED)
    names = [f"{party(name)} ({shares(total)})" for name, total in largest]
    if others := len(totals) - len(largest):
        names.append(ngettext("%(count)s other", "%(count)s others", others) % {"count": others})
    return listed(names)
