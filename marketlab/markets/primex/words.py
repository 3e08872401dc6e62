"""Primex in plain sentences. A placeholder is a field of the message unless `_say` is given it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from msgspec.structs import asdict

from engines import primex as px
from engines.messages import HIDDEN, Command, Event, IdInUse, Record, Refused, Side
from engines.prices import plain
from engines.primex import Ending, How, Match, Obstacle
from engines.primex import refusals as no
from engines.primex.commands import trader_of
from marketlab.kit.money import DOLLARS
from marketlab.kit.narrator import Narrator, clock, duration, paragraph, shares

_COUNTERPARTIES_NAMED = 10


CURRENCY = DOLLARS._replace(most_places=4)
"""Fees and midpoints come in fractions of a cent."""


def money(amount: Decimal) -> str:
    whole, _point, fraction = plain(abs(amount)).partition(".")
    return f"{'-' if amount < 0 else ''}${int(whole):,}.{fraction:0<2}"


def cents(count: Decimal | int) -> str:
    template = ngettext("%(count)s cent", "%(count)s cents", 1 if count == 1 else 2)
    return template % {"count": plain(count)}


class Words(Narrator[px.Setup]):
    echoes = (
        *Narrator.echoes,
        px.Quoted,
        px.WatchChanged,
        px.CreditLimitChanged,
        px.ClearingLimitChanged,
    )

    def price(self, value: Decimal) -> str:
        return money(value)

    def opening(self) -> str:
        return paragraph([self.public_opening(), *_opening_limits(self.setup)])

    def public_opening(self) -> str:
        return paragraph(_opening(self.setup))

    def command(self, command: Command) -> str:
        return paragraph(_request(command)) or super().command(command)

    def event(self, event: Event) -> str:
        if isinstance(event, px.Filled):
            return _trade(event)
        return _news(event) or super().event(event)

    def why(self, event: Event) -> str:
        if isinstance(event, Refused):
            return _remedy(event) or super().why(event)
        return paragraph(_reasons(event))


def _say(template: str, message: Record, **extra: object) -> str:
    facts = asdict(message)
    if facts.get("quantity") is not None:
        facts["shares"] = shares(facts["quantity"])
    if facts.get("offset") is not None:
        facts["offset"] = cents(facts["offset"])
    return template % {name: _written(value) for name, value in (facts | extra).items()}


def _written(value: object) -> object:
    if isinstance(value, Decimal):
        return money(value)
    return f"{value:,}" if isinstance(value, int) else value


def _by_side(side: Side, buying: str, selling: str) -> str:
    return buying if side is Side.BUY else selling


def _listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))


def _opening(setup: px.Setup) -> Iterator[str]:
    yield _say(
        _(
            "In the public market, anyone can sell at %(bid)s (the bid) or buy at %(ask)s (the "
            "ask); together these are the quote. Primex auctions each order to an anonymous crowd "
            "of traders, who may offer a better price."
        ),
        setup,
        bid=money(setup.bid),
        ask=money(setup.ask),
    )
    if pamms := [name for name, trader in setup.traders.items() if trader.pamm]:
        yield _("Market makers (PAMMs), who may fill the orders that they bring: %(names)s.") % {
            "names": _listed(pamms)
        }


def _opening_limits(setup: px.Setup) -> Iterator[str]:
    for name, trader in setup.traders.items():
        if trader.credit_limit is not None:
            yield _limit(name, trader.credit_limit)
    for name, firm in setup.firms.items():
        if firm.clearing_limit is not None:
            yield _limit(name, firm.clearing_limit)


def _limit(name: str, limit: Decimal | None) -> str:
    if limit is None:
        return _("%(name)s may trade without a daily limit.") % {"name": name}
    template = _("The buys and sells of %(name)s may add up to %(limit)s a day.")
    return template % {"name": name, "limit": money(limit)}


def _request(command: Command) -> Iterator[str]:
    match command:
        case px.Order():
            yield from _order(command)
        case px.Pri() | px.GoAlong():
            yield from _indication(command)
        case px.Respond():
            yield _response(command)
        case px.Quote(bid, _bid_size, ask):
            text = _("The public quote moves to a bid of %(bid)s and an ask of %(ask)s.")
            yield _say(text, command, bid=money(bid), ask=money(ask))
        case px.Cross():
            text = _(
                "%(trader)s asks for a clean cross, %(id)s: one of its customers buys %(shares)s "
                "from another, halfway between the bid and the ask."
            )
            yield _say(text, command, trader=trader_of(command))
        case px.Divert():
            yield _say(_("%(trader)s fills an order for %(shares)s outside Primex."), command)
        case px.Watch(watching=True):
            yield _say(_("%(trader)s puts the stock on their watch list."), command)
        case px.Watch():
            yield _say(_("%(trader)s takes the stock off their watch list."), command)
        case px.SetCreditLimit():
            yield _say(_("Change the credit limit of the trader %(trader)s."), command)
        case px.SetClearingLimit():
            yield _say(_("Change the clearing limit of the firm %(firm)s."), command)
        case px.EndDay():
            yield _("End the trading day.")


def _order(order: px.Order) -> Iterator[str]:
    if order.price is None:
        buying = _("Order %(id)s asks to buy %(shares)s at the best price it can get.")
        selling = _("Order %(id)s asks to sell %(shares)s at the best price it can get.")
    else:
        buying = _("Order %(id)s asks to buy %(shares)s at %(price)s or less.")
        selling = _("Order %(id)s asks to sell %(shares)s at %(price)s or more.")
    yield _say(_by_side(order.side, buying, selling), order, price=money(order.price or Decimal()))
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
        yield _say(_("Its market maker guarantees to fill up to %(shares)s."), order.guarantee)
    if order.guarantee and order.guarantee.multiple is not None:
        text = _("Its market maker guarantees to fill up to %(multiple)s × the quote's size.")
        yield _say(text, order.guarantee)
    if order.route:
        yield _("What is left is to go to another market.")


def _indication(indication: px.Pri | px.GoAlong) -> Iterator[str]:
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
    yield _say(_by_side(indication.side, buying, selling), indication)
    if isinstance(indication, px.Pri):
        if indication.per_auction is not None:
            text = _("It trades at most %(cap)s with any one order.")
            yield text % {"cap": shares(indication.per_auction)}
        if indication.days != 1:
            yield _say(_("It stands for %(days)s days."), indication)


def _response(response: px.Respond) -> str:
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
    return _say(text, response, price=money(response.price or Decimal()))


def _trade(trade: px.Filled) -> str:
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
        text = _by_side(trade.side, buying, _("%(sell)s sells %(shares)s to %(buy)s at %(price)s."))
    return _say(text, trade, buy=_party(trade.buy), sell=_party(trade.sell))


def _party(party_id: str) -> str:
    return {px.PAMM: _("its market maker"), px.AWAY: _("another market")}.get(party_id, party_id)


def _news(event: Event) -> str:
    extra: dict[str, object] = {}
    match event:
        case px.Quoted():
            text = _(
                "The bid is now %(bid)s for %(bid_size)s, and the ask %(ask)s for %(ask_size)s."
            )
            extra = {"bid_size": shares(event.bid_size), "ask_size": shares(event.ask_size)}
        case px.Indicated():
            text = _("%(id)s waits unseen; its price follows the quote, and is now %(price)s.")
        case px.AuctionStarted(side=side, ends_ms=ends_ms):
            buying = _("Auction %(auction)s opens until %(end)s: someone wants to buy %(shares)s.")
            selling = _(
                "Auction %(auction)s opens until %(end)s: someone wants to sell %(shares)s."
            )
            text, extra = _by_side(side, buying, selling), {"end": clock(ends_ms)}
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
            return _limit(name, limit)
        case px.DayEnded():
            text = _("Day %(day)s is over, and traders may now learn whom they traded with.")
        case px.Statement():
            text = _("On day %(day)s, %(trader)s traded with: %(names)s.")
            extra = {"names": _counterparties(event)}
        case _:
            return ""
    return _say(text, event, **extra)


def _counterparties(statement: px.Statement) -> str:
    totals: Counter[str] = Counter()
    for trade in statement.trades:
        totals[trade.counterparty] += trade.quantity
    largest = totals.most_common(_COUNTERPARTIES_NAMED)
    names = [f"{_party(name)} ({shares(total)})" for name, total in largest]
    if others := len(totals) - len(largest):
        names.append(ngettext("%(count)s other", "%(count)s others", others) % {"count": others})
    return _listed(names)


def _reasons(event: Event) -> Iterator[str]:
    match event:
        case px.Filled():
            yield from _trade_reasons(event)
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
            yield _say(met if test.passed else missed, test)
        case px.Statement(fees=fees, fee_share=fee_share):
            if fees:
                yield _say(_("Its fees came to %(fees)s."), event)
            if fee_share:
                yield _say(_("It receives %(fee_share)s of the fees paid on its orders."), event)


def _trade_reasons(trade: px.Filled) -> Iterator[str]:
    if trade.how is not How.UNDISCLOSED:
        yield _how(trade.how)
    if trade.improvement:
        buying = _("The buyer pays %(cents)s a share less than the ask of %(ask)s.")
        selling = _("The seller gets %(cents)s a share more than the bid of %(bid)s.")
    else:
        buying = _("The price is the ask, so the buyer does no better than in the public market.")
        selling = _("The price is the bid, so the seller does no better than in the public market.")
    yield _say(_by_side(trade.side, buying, selling), trade, cents=cents(trade.improvement * 100))
    if trade.how in (How.PRI, How.RESPONSE) and trade.improvement == trade.ask - trade.bid:
        yield _("That is the most possible: no price may pass the other side of the quote.")
    if trade.payer == px.PAMM:
        yield _say(_("The market maker pays a fee of %(fee)s."), trade)
    elif trade.payer:
        yield _say(_("%(payer)s pays a fee of %(fee)s."), trade)
    elif trade.fee:
        yield _say(_("The other side pays a fee of %(fee)s."), trade)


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


def _remedy(refusal: Refused) -> str:
    extra: dict[str, object] = {}
    match refusal:
        case IdInUse():
            text = _(
                "Give it a name that has not been used. PAMM, AWAY and auction numbers such as #1 "
                "are taken, and a cross also needs its name free with -buy and -sell added."
            )
        case no.PriceNotAllowed():
            text = _("A price must be in whole cents, from %(lowest)s to %(highest)s.")
        case no.TooSmall():
            text = _('The value of "%(field)s" must be %(smallest)s or more.')
        case no.QuoteCrossed():
            text = _("The bid may not be above the ask, so it can be at most %(highest_bid)s.")
        case no.SizeOutOfRange():
            text = _("The size must be from %(smallest)s to %(largest)s shares.")
        case no.BlockTooSmall():
            text = _("A block match or a clean cross needs %(smallest)s shares or more.")
        case no.ExposureNotAllowed(allowed_seconds=(0,)):
            text = _("An order with a limit price cannot wait. Give it 0 seconds, or no price.")
        case no.ExposureNotAllowed(allowed_seconds=allowed):
            text = _("Choose one of these waits, in seconds: %(allowed)s.")
            extra = {"allowed": _listed(allowed)}
        case no.LimitOutsideQuote(side=side) | no.WorseThanQuote(side=side):
            buying = _("A buyer must offer at least the bid, %(bound)s.")
            text = _by_side(side, buying, _("A seller may want at most the ask, %(bound)s."))
        case no.PammOnly():
            text = _("Only a market maker (a PAMM) may do this, and %(trader)s is not one.")
        case no.OptionsClash():
            text = _("Choose just one: a minimum improvement, a match or a guarantee.")
        case no.MinimumOnPrincipalOrder():
            text = _("A market maker trading for itself may not ask for a minimum improvement.")
        case no.GuaranteeUnclear():
            text = _("A guarantee needs either a quantity or a multiple, but not both.")
        case no.IndicationTooSmall(offset=None):
            text = _("A go-along needs %(smallest)s shares or more.")
        case no.IndicationTooSmall(offset=0):
            text = _("A PRI at the quote needs %(smallest)s shares or more.")
        case no.IndicationTooSmall():
            text = _("A PRI that beats the quote by %(offset)s needs %(smallest)s shares or more.")
        case no.PassesOppositeQuote(largest_offset=largest):
            text = _("Its price would pass the other side of the quote. Offer at most %(cents)s.")
            extra = {"cents": cents(largest)}
        case no.DaysNotAllowed(allowed_days=allowed):
            text = _("Choose one of these lengths, in days: %(allowed)s.")
            extra = {"allowed": _listed(allowed)}
        case no.ResponseUnclear():
            text = _('Give a quantity with either an offset or a price, or else just "all".')
        case no.NoSuchAuction():
            text = _("No auction is open for %(order)s. Respond to one that is still running.")
        case no.CreditLimitPassed(room=room):
            text = _(
                "It would take the day's buys and sells of %(trader)s past a credit limit of "
                "%(limit)s. There is room for %(room)s."
            )
            extra = {"room": shares(room)}
        case no.ClearingLimitPassed(room=room):
            text = _(
                "It would take the day's buys and sells of the firm %(firm)s past a clearing limit "
                "of %(limit)s. There is room for %(room)s."
            )
            extra = {"room": shares(room)}
        case no.LimitNotAllowed():
            text = _("A limit must be from $0 to %(highest)s.")
        case no.NoSuchFirm():
            text = _("No firm is called %(firm)s. Name one from the set-up.")
        case no.TooManyOpen():
            text = _(
                "A trader may have %(per_trader)s orders and indications open, and the market "
                "%(in_all)s. Cancel one, or wait for one to end."
            )
        case no.TooManyTrades():
            text = _("This market has reached its limit of %(limit)s trades. Start a new one.")
        case _:
            return ""
    return _say(text, refusal, **extra)
