"""What the sender of a command is told."""

from collections import Counter
from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from engines import routing as sor
from engines.messages import Event, Refused
from engines.routing import Venue
from engines.routing.play import messages
from engines.routing.play.settings import Ways
from engines.routing.play.view import Execution, Turn
from engines.simulation import messages as m
from marketlab.kit.money import per_share
from marketlab.kit.narrator import AnyNarrator, paragraph, shares
from marketlab.markets.arrowhead.figures import figure
from marketlab.markets.routing.currency import PADDED_YEN
from marketlab.markets.routing.live.decisions import signed, way_name

_ONLY_WAY = {
    Ways.HAND: gettext_lazy("In this round you choose the venue yourself. Tap Buy beside one."),
    Ways.PRICE: gettext_lazy("In this round every order goes through the price router."),
    Ways.R_CROSS: gettext_lazy("In this round every order goes through the free router."),
}


def confirmation(entry: m.Entry, words: AnyNarrator, turn: Turn | None) -> str:
    """For a command that was accepted."""
    if entry.actor == m.HOST:
        is_order = isinstance(entry.command, sor.Route | sor.Rest)
        told = next((e for e in entry.events if isinstance(e, sor.Routing.event_types)), None)
        return words.event(told) if told and not is_order else _("Done.")
    match entry.command, entry.events:
        case sor.Route(), [sor.Routed() as decision, *_more]:
            return _routed(decision, words)
        case sor.Direct(venue=venue, quantity=quantity), events:
            return _sent_direct(venue, quantity, events)
        case m.Pass(), _events:
            return (
                _("You wait for the next offers.")
                if turn and not turn.is_last
                else _("You passed.")
            )
    return _("Your order is cancelled.")


def result(entry: m.Entry, latest: Execution) -> str:
    """For an order in a round with turns. Empty unless all of it was bought at once."""
    receipt = next((event for event in entry.events if isinstance(event, sor.Receipt)), None)
    if receipt is None or receipt.open:
        return ""
    facts = {"shares": shares(receipt.filled), "result": signed(latest.result)}
    sentences = [_("You bought %(shares)s: %(result)s.") % facts]
    best = max(latest.others, key=lambda each: each.gain, default=None)
    if best and round(best.gain) > round(latest.result):
        other = {"way": way_name(best.way, best.venue), "result": signed(best.gain)}
        sentences.append(_("%(way)s would have made about %(result)s.") % other)
    return paragraph(sentences)


def objection(refusal: Refused) -> str:
    """Empty where the market's own sentence will do."""
    match refusal:
        case messages.OnlyCashBuys():
            return _("In this activity you only buy, today, for cash and at the usual fee.")
        case messages.NotThisWay(allowed=allowed):
            return str(_ONLY_WAY[allowed])
        case messages.OrdersUsedUp(limit=limit):
            return _("You have used all your orders. The limit is %(limit)s.") % {"limit": limit}
        case messages.NothingLeftToBuy(shares=target):
            return _("You have bought or ordered all your %(shares)s.") % {"shares": shares(target)}
        case messages.NoClientOrder():
            return _("No client has an order for you just now.")
        case messages.TradingStopped():
            return _("The TSE has stopped trading, so no order can be sent.")
        case messages.OffersJustChanged():
            return _("The offers had just changed, so that was not sent. Look again.")
        case messages.OneOrderPerTurn():
            return _("You have sent this turn's order. Wait for the next offers.")
    return ""


def _routed(decision: sor.Routed, words: AnyNarrator) -> str:
    sent: Counter[Venue] = Counter()
    for part in decision.parts:
        sent[part.venue] += part.quantity
    parts = ", ".join(
        _("%(shares)s to %(venue)s") % {"shares": figure(quantity), "venue": venue}
        for venue, quantity in sent.items()
    )
    sentence = _("The router sends %(parts)s.") % {"parts": parts}
    is_unusual = decision.stand_in or any(check.passed is False for check in decision.checks)
    return paragraph([sentence, words.why(decision)]) if is_unusual else sentence


def _sent_direct(venue: Venue, quantity: int, events: Sequence[Event]) -> str:
    receipt = next((event for event in events if isinstance(event, sor.Receipt)), None)
    facts = {"venue": venue, "wanted": figure(quantity)}
    if receipt is None and venue == Venue.TSE:
        return _("Your order waits until the TSE can fill it.")
    if receipt is None:
        return _("Too late: that offer on %(venue)s has gone.") % facts
    facts |= {
        "filled": figure(receipt.filled),
        "price": per_share(round(receipt.value / receipt.filled, 2), PADDED_YEN),
    }
    if receipt.open:
        return _("%(venue)s had only %(filled)s of your %(wanted)s, at %(price)s a share.") % facts
    return _("You bought %(filled)s on %(venue)s, at %(price)s a share.") % facts
