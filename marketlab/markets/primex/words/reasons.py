"""Why each event happened."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from engines import primex as px
from engines.messages import Event
from engines.primex import Ending, How, Obstacle
from marketlab.kit.narrator import Narrator, shares
from marketlab.markets.primex.words.phrases import by_side, cents


def explain(words: Narrator[px.Setup], event: Event) -> Iterator[str]:
    match event:
        case px.Filled():
            yield from _trade_reasons(words, event)
        case px.AuctionStarted():
            yield _("The first to respond trades first, even if a later response is better.")
        case px.AuctionEnded(ending=ending) if ending is not Ending.UNDISCLOSED:
            yield {
                Ending.FILLED: _("The order is filled."),
                Ending.TIME_UP: _("Its time is up."),
                Ending.HALF_USED: _("The crowd has had its half."),
                Ending.CANCELLED: _("The order is withdrawn."),
                Ending.DAY_ENDED: _("The end of the day cuts it short."),
            }[ending]
        case px.PassedOver(set_by=set_by) | px.Lapsed(order=set_by):
            yield _obstacle(event.obstacle) % {"id": set_by}
        case px.CrossChallenged(_order, quantity, needed):
            enough = _("That reaches the %(needed)s needed to break a cross, so they trade first.")
            too_few = _("It takes %(needed)s to break a cross, so they are passed over.")
            yield (enough if quantity >= needed else too_few) % {"needed": shares(needed)}
        case px.Returned():
            yield _("Its auction is over, and nobody took the rest.")
        case px.Diverted(test=test):
            met = _("That meets the %(required_percent)s%% required of it.")
            missed = _("That is short of the %(required_percent)s%% required of it.")
            yield words.say(test, met if test.passed else missed)
        case px.Statement(fees=fees, fee_share=fee_share):
            if fees:
                yield words.say(event, _("Its fees came to %(fees)s."))
            if fee_share:
                yield words.say(
                    event, _("It receives %(fee_share)s of the fees paid on its orders.")
                )


def _trade_reasons(words: Narrator[px.Setup], trade: px.Filled) -> Iterator[str]:
    if trade.how is not How.UNDISCLOSED:
        yield _how(trade.how)
    if trade.improvement:
        buying = _("The buyer pays %(cents)s a share less than the ask of %(ask)s.")
        selling = _("The seller gets %(cents)s a share more than the bid of %(bid)s.")
    else:
        buying = _("The price is the ask, so the buyer does no better than in the public market.")
        selling = _("The price is the bid, so the seller does no better than in the public market.")
    yield words.say(
        trade, by_side(trade.side, buying, selling), cents=cents(trade.improvement * 100)
    )
    if trade.how in (How.PRI, How.RESPONSE) and trade.improvement == trade.ask - trade.bid:
        yield _("That is the most possible: no price may pass the other side of the quote.")
    if trade.payer == px.PAMM:
        yield words.say(trade, _("The market maker pays a fee of %(fee)s."))
    elif trade.payer:
        yield words.say(trade, _("%(payer)s pays a fee of %(fee)s."))
    elif trade.fee:
        yield words.say(trade, _("The other side pays a fee of %(fee)s."))


def _how(how: How) -> str:
    match how:
        case How.PRI:
            return _("A hidden offer was next in line, by price and then by age.")
        case How.MIDPOINT:
            return _("Two orders meet at the midpoint, halfway between the bid and the ask.")
        case How.AT_LIMIT:
            return _("Two orders meet as near the middle of the quote as the later's limit allows.")
        case How.GO_ALONG:
            return _("The other hidden offers have had their turn, so a go-along trades.")
        case How.RESPONSE:
            return _("A response trades the moment it arrives.")
        case How.TWO_CENT_MATCH:
            return _(
                "The crowd beat the quote by less than 3 cents, so the market maker takes the "
                "whole order at the crowd's price."
            )
        case How.HALF_MATCH | How.BLOCK_MATCH:
            return _("The market maker copies each fill by the crowd, at the same size and price.")
        case How.TWO_CENT_BALANCE | How.HALF_BALANCE | How.BLOCK_BALANCE:
            return _("The market maker promised to fill whatever was left at the end.")
        case How.GUARANTEE:
            return _("The market maker makes good its guarantee.")
        case How.ROUTED:
            return _("What was left goes to the public market, up to the size quoted there.")
    return _("The market maker pairs its two customers halfway between the bid and the ask.")


def _obstacle(obstacle: Obstacle) -> str:
    return {
        Obstacle.LIMIT: _("The price is worse than the limit of %(id)s."),
        Obstacle.MIN_IMPROVEMENT: _("The price does not beat the quote by as much as %(id)s asks."),
        Obstacle.TWO_CENT: _("To trade with %(id)s, the crowd must beat the quote by 3 cents."),
        Obstacle.PER_AUCTION: _("It has reached the most that it will trade with one order."),
        Obstacle.HALF_USED: _("The crowd may have only half of %(id)s."),
        Obstacle.FILLED: _("The order needs no more, and a response never waits for another."),
        Obstacle.UNDISCLOSED: _("The order has a private condition that stood in the way."),
    }[obstacle]
