"""The quote and the hidden offers at one beat, which may fall in the middle of a turn."""

from collections import Counter
from decimal import Decimal

from msgspec.structs import replace

from engines import primex as px
from engines.messages import Cancelled
from engines.primex.rules import CENT, dollars
from engines.primex.state import public_quote
from marketlab.kit.timeline import Moment

PrimexMoment = Moment[px.Setup, px.View]


def view_at_beat(moment: PrimexMoment) -> px.View:
    """The view whose quote and indications are those of this beat."""
    if moment.is_settled:
        return moment.after
    view = moment.before
    indications = list(view.indications)
    gone: Counter[str] = Counter()
    for event in moment.events:
        match event, moment.command:
            case px.Quoted(bid, bid_size, ask, ask_size), px.Quote() as quote:
                view = replace(view, bid=bid, bid_size=bid_size, ask=ask, ask_size=ask_size)
                indications = [replace(each, price=_price(each, quote)) for each in indications]
            case px.Indicated() as entered, px.Pri() | px.GoAlong() as command:
                indications.append(_entered(entered, command))
            case px.Filled(buy, sell, _, quantity), _:
                gone.update({buy: quantity, sell: quantity})
            case ((Cancelled(entry, quantity) | px.Expired(entry, quantity)), _):
                gone[entry] += quantity
    left = (replace(each, quantity=each.quantity - gone[each.id]) for each in indications)
    return replace(view, indications=tuple(each for each in left if each.quantity))


def _price(indication: px.IndicationView, command: px.Quote) -> Decimal:
    quote = public_quote(command)
    gain = quote.held((indication.offset or 0) * CENT)
    return dollars(quote.price(indication.side.opposite, gain))


def _entered(event: px.Indicated, command: px.Pri | px.GoAlong) -> px.IndicationView:
    pri = command if isinstance(command, px.Pri) else None
    return px.IndicationView(
        id=event.id,
        trader=command.trader or command.id,
        side=event.side,
        quantity=event.quantity,
        price=event.price,
        offset=pri.offset if pri else None,
        per_auction=pri.per_auction if pri else None,
        days_left=pri.days if pri else 1,
    )
