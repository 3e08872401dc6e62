"""What a student is told after a tap. It holds nothing that the engine keeps from them."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from engines import primex as px
from engines.messages import Cancel, NothingToCancel, Refused, Side
from engines.primex.play import messages as no
from engines.primex.play.settings import Settings
from engines.primex.refusals import NoSuchAuction
from engines.simulation.messages import Entry
from marketlab.kit.live import fill_sentence
from marketlab.kit.money import money, per_share
from marketlab.kit.narrator import shares
from marketlab.markets.primex.words import CURRENCY


def accepted(entry: Entry, settings: Settings) -> Iterator[str]:
    trades = [event for event in entry.events if isinstance(event, px.Filled)]
    match entry.command:
        case px.Respond(response_id):
            own = next((each for each in trades if response_id in (each.buy, each.sell)), None)
            yield from _won(own, settings) if own else _lapsed(settings, is_gone=bool(trades))
        case px.Pri(side=Side.BUY):
            yield _("Your hidden offer to buy is in.")
        case px.Pri():
            yield _("Your hidden offer to sell is in.")
        case px.Order(order_id):
            if filled := [each for each in trades if order_id in (each.buy, each.sell)]:
                yield _("%(shares)s traded at once.") % {
                    "shares": shares(sum(each.quantity for each in filled))
                }
            for event in entry.events:
                if isinstance(event, px.AuctionStarted):
                    yield _("Your order is now auction %(auction)s.") % {"auction": event.auction}
                elif isinstance(event, px.Returned) and event.id == order_id:
                    yield _("%(shares)s came back unfilled.") % {"shares": shares(event.quantity)}
        case Cancel():
            yield _("Withdrawn.")


def _won(trade: px.Filled, settings: Settings) -> Iterator[str]:
    yield fill_sentence(trade.side.opposite, trade.quantity, per_share(trade.price, CURRENCY))
    earned = ((trade.ask - trade.bid) / 2 - trade.improvement) * trade.quantity - trade.fee
    safe = _("After the fee, that scores %(amount)s.")
    risky = _("That scores %(amount)s, unless they knew the news.")
    yield (risky if settings.informed_percent else safe) % {"amount": money(earned, CURRENCY)}


def _lapsed(settings: Settings, *, is_gone: bool) -> Iterator[str]:
    if is_gone:  # The tape shows this trade to everyone, so no secret is given away.
        yield _("No trade: the order's own market maker took it at your price.")
    elif settings.minimums:
        yield _("No trade: this customer wants a better price. Try another cent.")
    else:
        yield _("No trade: the order has a private condition. A better price may meet it.")


def refused(refusal: Refused) -> str:
    match refusal:
        case NoSuchAuction():
            return _("Too late: that auction is over. Try the next one.")
        case NothingToCancel():
            return _("That has already traded or ended.")
        case no.NoIndicationsThisRound():
            return _("This round has no hidden offers. Respond to an auction instead.")
        case no.NoMinimumsThisRound():
            return _("This round has no minimums. Send the order without one.")
        case no.AlreadyIndicating():
            return _("You may have one hidden offer on each side. Withdraw the old one first.")
        case no.PastPositionLimit(_id, side, limit, room):
            buying = _(
                "You may hold %(limit)s, counting hidden offers, so you can buy only %(room)s "
                "more. Sell to a buyer first."
            )
            selling = _(
                "You may owe %(limit)s, counting hidden offers, so you can sell only %(room)s "
                "more. Buy from a seller first."
            )
            text = buying if side is Side.BUY else selling
            return text % {"limit": shares(limit), "room": f"{room:,}"}
        case no.PastShareOfAuction(room=0):
            return _("You have had your share of this auction. The rest is for others.")
        case no.PastShareOfAuction(_id, limit, room):
            text = _("You may take %(limit)s of one auction, and have %(room)s of those left.")
            return text % {"limit": shares(limit), "room": f"{room:,}"}
        case no.NotTheClientsOrder(side=Side.BUY):
            return _("You may send only orders to buy, with no limit price and no routing.")
        case no.NotTheClientsOrder():
            return _("You may send only orders to sell, with no limit price and no routing.")
        case no.MoreThanClientsWant(waiting=0):
            return _("You have nothing to send just now. Wait for more shares to arrive.")
        case no.MoreThanClientsWant(_id, waiting):
            return _("You have only %(shares)s to send.") % {"shares": shares(waiting)}
        case no.OrderStillOpen():
            return _("Your last order is still in its auction. Send the next when that ends.")
        case no.TooManyAuctions(_id, limit):
            return _("%(limit)s auctions are open, which is the most. Wait for one to end.") % {
                "limit": limit
            }
    return ""
