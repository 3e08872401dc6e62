"""What each command asks for."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from engines import primex as px
from engines.messages import Command
from engines.primex import Match
from engines.primex.commands import trader_of
from marketlab.kit.narrator import Narrator, duration, shares
from marketlab.markets.primex.words.phrases import by_side, cents


def describe(words: Narrator[px.Setup], command: Command) -> Iterator[str]:
    """Yields nothing for a command that all markets share."""
    match command:
        case px.Order():
            yield from _order(words, command)
        case px.Pri() | px.GoAlong():
            yield from _indication(words, command)
        case px.Respond():
            yield _response(words, command)
        case px.Quote():
            text = _("The public quote moves to a bid of %(bid)s and an ask of %(ask)s.")
            yield words.say(command, text)
        case px.Cross():
            text = _(
                "%(trader)s asks for a clean cross, %(id)s: one of its customers buys %(shares)s "
                "from another, halfway between the bid and the ask."
            )
            yield words.say(command, text, trader=trader_of(command))
        case px.Divert():
            yield words.say(command, _("%(trader)s fills an order for %(shares)s outside Primex."))
        case px.Watch(watching=True):
            yield words.say(command, _("%(trader)s puts the stock on their watch list."))
        case px.Watch():
            yield words.say(command, _("%(trader)s takes the stock off their watch list."))
        case px.SetCreditLimit():
            yield words.say(command, _("Change the credit limit of the trader %(trader)s."))
        case px.SetClearingLimit():
            yield words.say(command, _("Change the clearing limit of the firm %(firm)s."))
        case px.EndDay():
            yield _("End the trading day.")


def _order(words: Narrator[px.Setup], order: px.Order) -> Iterator[str]:
    if order.price is None:
        buying = _("Order %(id)s asks to buy %(shares)s at the best price it can get.")
        selling = _("Order %(id)s asks to sell %(shares)s at the best price it can get.")
    else:
        buying = _("Order %(id)s asks to buy %(shares)s at %(price)s or less.")
        selling = _("Order %(id)s asks to sell %(shares)s at %(price)s or more.")
    yield words.say(order, by_side(order.side, buying, selling))
    if order.exposure_seconds:
        yield _("It will wait up to %(time)s.") % {"time": duration(order.exposure_seconds)}
    else:
        yield _("It will not wait.")
    if order.min_improvement:
        text = _("It accepts only prices at least %(cents)s better than the quote.")
        yield text % {"cents": cents(order.min_improvement)}
    if order.match is Match.TWO_CENT:
        yield _("Its market maker will fill all that the crowd does not improve by 3 cents.")
    elif order.match:
        yield _("The crowd may have half; its market maker will match that and fill the rest.")
    if order.guarantee and order.guarantee.quantity is not None:
        yield words.say(order.guarantee, _("Its market maker guarantees to fill up to %(shares)s."))
    if order.guarantee and order.guarantee.multiple is not None:
        text = _("Its market maker guarantees to fill up to %(multiple)s × the quote's size.")
        yield words.say(order.guarantee, text)
    if order.route:
        yield _("What is left is to go to another market.")


def _indication(words: Narrator[px.Setup], indication: px.Pri | px.GoAlong) -> Iterator[str]:
    if isinstance(indication, px.GoAlong):
        buying = _(
            "%(id)s is a go-along: a hidden offer to buy %(shares)s at the bid, served last."
        )
        selling = _(
            "%(id)s is a go-along: a hidden offer to sell %(shares)s at the ask, served last."
        )
    elif indication.offset:
        buying = _("%(id)s is a hidden offer (a PRI) to buy %(shares)s %(offset)s above the bid.")
        selling = _("%(id)s is a hidden offer (a PRI) to sell %(shares)s %(offset)s below the ask.")
    else:
        buying = _("%(id)s is a hidden offer (a PRI) to buy %(shares)s at the bid.")
        selling = _("%(id)s is a hidden offer (a PRI) to sell %(shares)s at the ask.")
    yield words.say(indication, by_side(indication.side, buying, selling))
    if isinstance(indication, px.Pri):
        if indication.per_auction is not None:
            text = _("It trades at most %(cap)s with any one order.")
            yield text % {"cap": shares(indication.per_auction)}
        if indication.days != 1:
            yield words.say(indication, _("It stands for %(days)s days."))


def _response(words: Narrator[px.Setup], response: px.Respond) -> str:
    if response.all:
        text = _("%(id)s responds to %(order)s, offering to fill all of it at the quote.")
    elif response.quantity is None or (response.price is None) == (response.offset is None):
        text = _("%(id)s responds to %(order)s.")
    elif response.price is not None:
        text = _("%(id)s responds to %(order)s, offering to fill %(shares)s at %(price)s.")
    elif response.offset:
        text = _(
            "%(id)s responds to %(order)s, offering to fill %(shares)s at %(offset)s better than "
            "the quote."
        )
    else:
        text = _("%(id)s responds to %(order)s, offering to fill %(shares)s at the quote.")
    return words.say(response, text)
