"""What a student is told after a tap. It holds nothing that the engine keeps from them."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from engines import primex as px
from engines.messages import Cancel, NothingToCancel, Refused, Side
from engines.prices import MS_PER_SECOND
from engines.primex.play import messages as no
from engines.primex.play.settings import CENT, Settings
from engines.primex.play.view import Seat
from engines.primex.refusals import NoSuchAuction
from engines.simulation.messages import Entry, Pass
from marketlab.kit.live import fill_sentence
from marketlab.kit.money import money, per_share
from marketlab.kit.narrator import shares
from marketlab.markets.primex.words import CURRENCY


def accepted(entry: Entry, view: Seat) -> Iterator[str]:
    settings = view.settings
    trades = [event for event in entry.events if isinstance(event, px.Filled)]
    match entry.command:
        case px.Respond(response_id):
            own = next((each for each in trades if response_id in (each.buy, each.sell)), None)
            yield from _won(own, view) if own else _lapsed(settings, is_gone=bool(trades))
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
        case Pass(on) if on in view.market.desk.passed:
            yield _("You passed on %(auction)s.") % {"auction": on}
        case Pass() if view.market.desk.order:
            yield _("Your order is in its auction.")
        case Pass():
            yield _("You passed.")


def too_late(auction: str, view: Seat) -> str:
    """By how much, for an auction that has only just been filled."""
    for posting in view.market.places:
        if (
            posting
            and posting.auction == auction
            and posting.ended_ms is not None
            and not posting.left
        ):
            seconds = max(view.now_ms - posting.ended_ms, 10) / MS_PER_SECOND
            return _("Too late by %(seconds)s s. Try the next one.") % {"seconds": f"{seconds:.2f}"}
    return ""


def _won(trade: px.Filled, view: Seat) -> Iterator[str]:
    yield fill_sentence(trade.side.opposite, trade.quantity, per_share(trade.price, CURRENCY))
    cost = view.market.desk.cost_cents * CENT
    earned = ((trade.ask - trade.bid) / 2 - trade.improvement - cost) * trade.quantity - trade.fee
    if earned < 0:
        text = _("That loses you %(amount)s.")
    elif view.settings.has_news:
        text = _("That scores %(amount)s, unless they knew the news.")
    elif cost:
        text = _("After the fee and your cost, that scores %(amount)s.")
    else:
        text = _("After the fee, that scores %(amount)s.")
    yield text % {"amount": money(abs(earned), CURRENCY)}


def _lapsed(settings: Settings, *, is_gone: bool) -> Iterator[str]:
    if is_gone:  # The tape shows this trade to everyone, so no secret is given away.
        yield _("No trade: the order's own market maker took it at your price.")
    elif settings.minimums:
        yield _("No trade: this customer wants a better price. Give a little more.")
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
        case no.PastFairPrice(_id, cents):
            text = _("In this game you may give at most %(cents)s¢, which is the fair price.")
            return text % {"cents": cents}
        case no.MustBeExposed():
            return _("In this game an order must be shown to the crowd for 15 or 30 seconds.")
        case no.OrderStillOpen():
            return _("Your last order is still in its auction. Send the next when that ends.")
        case no.TooManyAuctions(_id, limit):
            return _("%(limit)s auctions are open, which is the most. Wait for one to end.") % {
                "limit": limit
            }
    return ""
