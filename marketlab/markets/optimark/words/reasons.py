"""Why each event happened."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from engines.messages import Event, Side
from engines.optimark import Setup, events
from engines.optimark.events import FailureCause, Key
from engines.prices import plain
from marketlab.kit.narrator import Narrator, shares
from marketlab.markets.optimark.words.phrases import listed, size_range


def explain(words: Narrator[Setup], event: Event) -> Iterator[str]:
    match event:
        case events.ProfileEntered(quantity=quantity) if quantity:
            yield _(
                "A profile is an order that nobody else can see. Nothing trades until a cycle"
                " matches all the profiles at once."
            )
        case events.QueuesRanked():
            yield from _queues(words, event)
        case events.AttractorFailed():
            yield _turn(event)
            yield _shortfall(words, event.shortfall)
        case events.AttractorFilled():
            yield _turn(event)
            yield _stack(words, event.stack)
        case events.PriceImproved():
            yield _stack(words, event.stack)
        case events.NoBetterPrice():
            yield _shortfall(words, event.shortfall)
        case events.Aggregated() if event.quantity == event.volume:
            text = _("This is the best price that the attractor %(attractor)s found for so many.")
            yield words.say(event, text)
        case events.Aggregated():
            text = _(
                "This is part of the %(volume)s that the attractor %(attractor)s gathered at"
                " one price."
            )
            yield words.say(event, text)
        case events.Negotiated():
            yield from _negotiated(event)
        case events.Printed():
            yield _("A cycle matched them. The profiles behind a trade stay secret.")
        case events.TradedThrough():
            yield _("Left waiting: %(orders)s.") % {
                "orders": listed(
                    _order(words, each.id, shares(each.quantity), each.limit)
                    for each in event.left_out
                )
            }
        case events.SplitWouldGain():
            yield _("It would have traded %(parts)s.") % {
                "parts": listed(
                    _("%(shares)s at %(price)s")
                    % {"shares": shares(quantity), "price": words.price(price)}
                    for price, quantity in event.parts
                )
            }
        case events.NegotiationStarted():
            yield _(
                "Any buyer and seller who both give some price and size a priority above 0"
                " can now trade as a pair."
            )
        case events.LeftOver(can_trade=False):
            yield _("What is left is under its minimum size, so it cannot trade again.")


def _queues(words: Narrator[Setup], ranked: events.QueuesRanked) -> Iterator[str]:
    for rows, more, template, empty in (
        (ranked.buys, ranked.more_buys, _("Buyers: %(rows)s."), _("No buyer is in line.")),
        (ranked.sells, ranked.more_sells, _("Sellers: %(rows)s."), _("No seller is in line.")),
    ):
        orders = (_order(words, row.id, size_range(row.min, row.max), row.price) for row in rows)
        yield template % {"rows": listed(orders, more)} if rows else empty


def _order(words: Narrator[Setup], order_id: str, sizes: str, price: Decimal) -> str:
    facts = {"id": order_id, "sizes": sizes, "price": words.price(price)}
    return _("%(id)s (%(sizes)s at %(price)s)") % facts


def _stack(words: Narrator[Setup], stack: Iterable[events.Share]) -> str:
    parts = (
        _("%(id)s for %(shares)s") % {"id": share.id, "shares": shares(share.quantity)}
        for share in stack
    )
    return _("On the other side: %(parts)s.") % {"parts": listed(parts)}


def _shortfall(words: Narrator[Setup], shortfall: events.Shortfall) -> str:
    if shortfall.cause is FailureCause.NO_COUNTERPARTY:
        return _("Nobody on the other side gives that price priority 1.")
    if shortfall.cause is FailureCause.TOO_FEW_SHARES:
        template = _("At that price the other side has only %(available)s.")
    elif shortfall.found:
        template = _(
            "The other side has %(available)s there, but taken in order their sizes reach"
            " only %(found)s: the rest have minimums too large to fit."
        )
    else:
        template = _("The other side has %(available)s there, but its minimums are too large.")
    return words.say(shortfall, template)


def _turn(attraction: events.Attraction) -> str:
    if attraction.other_head is None:
        return _("It has the turn because no trader in the other line is waiting for one.")
    return _("It has the turn because it came before %(other)s, next in the other line.") % {
        "other": attraction.other_head
    }


def _negotiated(trade: events.Negotiated) -> Iterator[str]:
    yield _(
        "The buyer's priority of %(buyer)s times the seller's %(seller)s gives a mutual priority"
        " of %(mutual)s, and nothing scores higher."
    ) % {
        "buyer": plain(trade.buyer.priority),
        "seller": plain(trade.seller.priority),
        "mutual": plain(trade.mutual_priority),
    }
    if second := trade.runner_up:
        yield {
            Key.MUTUAL_PRIORITY: _("The next best pair, %(buy)s and %(sell)s, scores %(mutual)s."),
            Key.STANDING: _(
                "%(buy)s and %(sell)s score the same, but lose on standing: more of this pair"
                " would gladly take any smaller size too."
            ),
            Key.CLASS: _(
                "%(buy)s and %(sell)s score the same, but lose on class: book comes first, then"
                " customer, principal and the public quote."
            ),
            Key.EARLIER_TIME: _(
                "%(buy)s and %(sell)s score the same, but this pair has the earliest profile."
            ),
            Key.LATER_TIME: _(
                "%(buy)s and %(sell)s score the same and share the earliest profile, but its"
                " partner here was entered sooner."
            ),
        }[second.lost_on] % {
            "buy": second.buy,
            "sell": second.sell,
            "mutual": plain(second.mutual_priority),
        }
    if Key.SIZE in trade.tie_breaks:
        yield _("Of the sizes that tie, the largest trades.")
    if Key.PRICE in trade.tie_breaks:
        yield _("Of the prices that tie, %(id)s gets its best, because it was entered first.") % {
            "id": trade.buy if trade.earlier is Side.BUY else trade.sell
        }
