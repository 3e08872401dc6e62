"""Smart order routing in sentences. A placeholder names a field of the message.

Tables with two entries hold the sentence for a buy, then for a sell.
"""

from collections.abc import Iterator
from decimal import Decimal
from enum import Enum

from django.utils.translation import gettext_lazy as _
from msgspec.structs import asdict

from engines import arrowhead, routing
from engines.messages import HIDDEN, Command, Event, Record, Side
from engines.prices import MS_PER_SECOND, from_units
from engines.routing import (
    Criterion,
    ExpiryCause,
    HoldCause,
    MissCause,
    PassCause,
    Router,
    Session,
    Setup,
    StandIn,
    System,
    Venue,
    Weekday,
)
from marketlab.kit.narrator import Narrator, duration, paragraph, shares
from marketlab.markets.arrowhead.words import Sentence
from marketlab.markets.arrowhead.words import Words as TseWords

_SHARE_FIELDS = ("quantity", "sent", "filled", "open", "most")

WEEKDAYS: dict[Weekday, Sentence] = {
    Weekday.MONDAY: _("Monday"),
    Weekday.TUESDAY: _("Tuesday"),
    Weekday.WEDNESDAY: _("Wednesday"),
    Weekday.THURSDAY: _("Thursday"),
    Weekday.FRIDAY: _("Friday"),
}
_NAMES: dict[str, Sentence] = {
    **{day.value: name for day, name in WEEKDAYS.items()},
    Venue.TSE: _("the TSE"),
    System.ROUTERS: _("the routers"),
    System.R_CROSS_ROUTER: _("the R-Cross router"),
    System.PRICE_FEED: _("the TSE's price feed"),
}
_OPENING = _(
    "The same stock also trades on five private markets (each called a PTS) and in R-Cross, a "
    "dark pool whose orders nobody can see. A broker's router can split an order among them. It "
    "compares their prices with the benchmark: the best price that the order could get on the "
    "exchange (the TSE). The day's low there starts at %(low)s, and its high at %(high)s."
)

_RESTS = (
    _("%(id)s: a market maker (a dealer) offers to buy %(quantity)s at %(price)s on %(venue)s."),
    _("%(id)s: a market maker (a dealer) offers to sell %(quantity)s at %(price)s on %(venue)s."),
)
_LIMIT_ORDERS = (
    _("%(id)s: a customer wants to buy %(quantity)s at %(price)s or less."),
    _("%(id)s: a customer wants to sell %(quantity)s at %(price)s or more."),
)
_MARKET_ORDERS = (
    _("%(id)s: a customer wants to buy %(quantity)s at any price (a market order)."),
    _("%(id)s: a customer wants to sell %(quantity)s at any price (a market order)."),
)
_ROUTERS = {
    Router.PRICE: _("The price router is to look for the best prices."),
    Router.R_CROSS: _("It goes to the zero-commission router, which tries R-Cross first."),
}
_STEPS: dict[type[Command], Sentence] = {
    routing.Outage: _("Take %(venue)s out of service."),
    routing.Restore: _("Put %(venue)s back in service."),
    routing.SetTime: _("Set the time of day to %(time)s."),
    routing.NextDay: _("Go to the next business day."),
}

_PLACED = (
    _("%(id)s waits on %(venue)s to buy %(quantity)s at %(price)s."),
    _("%(id)s waits on %(venue)s to sell %(quantity)s at %(price)s."),
)
_SESSIONS = {
    Session.EARLY: _("The private markets have not opened yet."),
    Session.DAY: _("The private markets open for the day."),
    Session.EVENING: _("The private markets close for the day."),
    Session.NIGHT: _(
        "J-Market opens for the night. Its prices must stay between %(low)s and %(high)s, around "
        "the TSE's close of %(base_price)s."
    ),
    Session.OVER: _("Trading is over until the next day."),
}
_HEADLINES: dict[type[Event], Sentence] = {
    routing.Held: _("The broker keeps %(id)s, for %(quantity)s, to send to %(venue)s later."),
    routing.Expired: _("%(id)s lapses on %(venue)s, with %(quantity)s unfilled."),
    routing.PartMissed: _(
        "Of the %(sent)s that %(id)s sent to %(venue)s, %(quantity)s must go on to the TSE."
    ),
    routing.WentDown: _("An outage stops %(system)s."),
    routing.Restored: _("The outage of %(system)s is over."),
    routing.DelaySet: _("From now on, a routed part takes %(delay_ms)s to reach %(venue)s."),
    routing.TimeSet: _("The time of day is %(time_of_day_ms)s."),
    routing.DayBegan: _(
        "Business day %(day)s begins from a base price of %(base_price)s. Prices must stay "
        "between %(low)s and %(high)s."
    ),
}

_BENCHMARKS = (
    _("The benchmark is %(benchmark)s, the least that a seller asks on the TSE."),
    _("The benchmark is %(benchmark)s, the most that a buyer offers on the TSE."),
)
_FAILURES: dict[Criterion, tuple[Sentence, Sentence]] = {
    Criterion.WITHIN_DAY_RANGE: (
        _("Elsewhere it would pay more than %(bound)s, the TSE's highest price today."),
        _("Elsewhere it would get less than %(bound)s, the TSE's lowest price today."),
    ),
    Criterion.NEAR_LAST_PRICE: (
        _("Elsewhere it would pay more than %(bound)s, too far above the TSE's last price."),
        _("Elsewhere it would get less than %(bound)s, too far below the TSE's last price."),
    ),
    Criterion.HAS_BENCHMARK: (
        _("Nobody is selling on the TSE, so there is no benchmark to beat."),
        _("Nobody is buying on the TSE, so there is no benchmark to beat."),
    ),
}
_PASSED_OVER = {
    PassCause.DOWN: _("Out of service: %(venues)s."),
    PassCause.WORSE_THAN_BENCHMARK: _("Worse than the benchmark: %(venues)s."),
    PassCause.BEYOND_LIMIT: _("Out of reach of the order's own limit: %(venues)s."),
    PassCause.OUTRANKED: _(
        "Not needed, as others had better prices or come first at an equal price: %(venues)s."
    ),
    PassCause.BELOW_UNIT: _("Less than one trading unit could be sent to: %(venues)s."),
    PassCause.NOTHING_OFFERED: _("Nobody to trade with on: %(venues)s."),
    PassCause.OTHER_ROUTER: _("This router never looks at: %(venues)s."),
    PassCause.DARK_FIRST: _("Whatever R-Cross cannot fill will go on to the TSE."),
}
_CAUSES: dict[tuple[type[Enum], Enum], Sentence] = {
    (type(cause), cause): sentence
    for cause, sentence in (
        (Criterion.IN_HOURS, _("Outside the routers' hours it becomes a plain TSE order.")),
        (Criterion.ROUTERS_UP, _("The routers are out of service.")),
        (Criterion.FEED_UP, _("The routers cannot see the TSE's prices just now.")),
        (Criterion.NO_QUOTE, _("The TSE has paused to call for orders, so nothing is split.")),
        (Criterion.NO_ITAYOSE, _("The TSE is waiting for an auction, so nothing is split.")),
        (StandIn.MARGIN, _("R-Cross takes no margin orders, so the price router stands in.")),
        (StandIn.STANDARD_TICKS, _("R-Cross is for large stocks, so the price router stands in.")),
        (StandIn.R_CROSS_DOWN, _("R-Cross cannot be reached, so the price router stands in.")),
        (HoldCause.NEXT_DAY, _("It waits for the next business day.")),
        (HoldCause.TSE_DOWN, _("It waits until the TSE is back in service.")),
        (ExpiryCause.HALT, _("This venue drops its orders when the TSE halts trading.")),
        (ExpiryCause.SESSION_OVER, _("An order lasts only until the venue closes.")),
        (ExpiryCause.OUTSIDE_LIMITS, _("Its price lies outside the new day's limits.")),
        (ExpiryCause.VENUE_DOWN, _("The venue was out of service when the order's day came.")),
        (MissCause.QUOTE_GONE, _("The shares seen at %(price)s went while the part travelled.")),
        (MissCause.NO_MATCH, _("No more hidden orders could trade at %(price)s or better.")),
        (MissCause.VENUE_DOWN, _("The venue went out of service while the part travelled.")),
        (MissCause.VENUE_STOPPED, _("The venue stopped trading while the part travelled.")),
        (MissCause.CHECK_FAILED, _("When it arrived, the router's safety checks no longer held.")),
    )
}
_REMEDIES: dict[type[Event], Sentence] = {
    routing.VenueNotDirect: _("Customers cannot name %(venue)s. They can name: %(allowed)s."),
    routing.LimitOrdersOnly: _("%(venue)s takes only limit orders, so give a price."),
    routing.VenueDown: _("An outage has stopped %(venue)s. Wait, or use another venue."),
    routing.VenueHalted: _("The TSE's halt stops %(venue)s too. Wait until it is lifted."),
    routing.VenueClosed: _("%(venue)s is closed. Its hours are: %(hours)s."),
    routing.OrderTooLarge: _(
        "Counted at %(price)s a share it is worth %(value)s, and such an order may be worth at "
        "most %(cap)s. That allows up to %(most)s."
    ),
    routing.StillTravelling: _(
        "Parts of a routed order are on their way, and cannot be called back. Try again in "
        "%(wait_ms)s."
    ),
    routing.AlreadyDown: _("There is already an outage of %(system)s. It can only be ended."),
    routing.NotDown: _("There is no outage of %(system)s to end."),
    routing.DelayNotPossible: _("A delay runs from 0 to %(longest_ms)s, in steps of 0.001."),
    routing.TimeNotPossible: _(
        "Write a time of day such as 17:00. It cannot go back to before %(earliest_ms)s."
    ),
    routing.DayNotOver: _("Close the TSE's day first."),
}


class Words(Narrator[Setup]):
    echoes = (
        *TseWords.echoes,
        routing.Placed,
        routing.WentDown,
        routing.Restored,
        routing.DelaySet,
        routing.TimeSet,
        routing.DayBegan,
    )

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._tse = TseWords(setup.tse)

    def price(self, value: Decimal) -> str:
        return self._tse.price(value)

    def opening(self) -> str:
        setup = self.setup
        low, high = (Decimal(price or setup.base_price) for price in (setup.low, setup.high))
        sentences = [self._tse.opening(), self._say(setup, _OPENING, low=low, high=high)]
        if setup.time:
            sentences.append(self._say(setup, _("The time of day is %(time)s.")))
        return paragraph(sentences)

    def command(self, command: Command) -> str:
        match command:
            case routing.Rest():
                return self._say(command, _for(command.side, _RESTS))
            case routing.Direct() | routing.Route():
                return self._say(command, *_customers_order(command))
            case routing.Delay(seconds=seconds):
                sentence = _("Set the delay on the way to %(venue)s to %(seconds)s.")
                return self._say(command, sentence, seconds=duration(seconds))
        if type(command) in _STEPS:
            return self._say(command, _STEPS[type(command)])
        return self._tse.command(command)

    def event(self, event: Event) -> str:
        if isinstance(event, routing.Routed):
            return self._decision(event)
        headline = _headline(event)
        return self._say(event, headline) if headline else self._tse.event(event)

    def why(self, event: Event) -> str:
        match event:
            case routing.Routed():
                return paragraph(self._grounds(event))
            case routing.Receipt():
                return paragraph(self._small_print(event))
            case routing.TseTrade():
                facts = {name: getattr(event, name) for name in arrowhead.Trade.__struct_fields__}
                return self._tse.why(arrowhead.Trade(**facts))
        reason = _reason(event)
        return self._say(event, reason) if reason else self._tse.why(event)

    def _decision(self, event: routing.Routed) -> str:
        if len(event.parts) == 1:
            sentence = _("The router sends all of %(id)s to %(venue)s.")
            return self._say(event, sentence, venue=event.parts[0].venue)
        away = _("%(quantity)s to %(venue)s at %(price)s")
        home = _("%(quantity)s to %(venue)s")
        parts = (self._say(part, home if part.venue is Venue.TSE else away) for part in event.parts)
        return self._say(event, _("The router splits %(id)s: %(parts)s."), parts="; ".join(parts))

    def _grounds(self, event: routing.Routed) -> Iterator[str]:
        # The first failure is the cause: those after it mostly follow from it.
        if failed := next((check for check in event.checks if check.passed is False), None):
            by_side = _FAILURES.get(failed.criterion)
            sentence = _for(event.side, by_side) if by_side else _cause(failed.criterion)
            yield self._say(failed, sentence)
        elif event.stand_in:
            yield str(_cause(event.stand_in))
        if event.benchmark is not None:
            yield self._say(event, _for(event.side, _BENCHMARKS))
        for cause, sentence in _PASSED_OVER.items():
            if venues := [
                self._at_price(each) for each in event.passed_over if each.cause is cause
            ]:
                yield sentence % {"venues": ", ".join(venues)}
        for venue, delay_ms in {part.venue: part.delay_ms for part in event.parts}.items():
            if delay_ms:
                sentence = _("The way to %(venue)s takes %(delay_ms)s.")
                yield self._say(event, sentence, venue=venue, delay_ms=delay_ms)

    def _at_price(self, passed: routing.PassedOver) -> str:
        return self._say(passed, _("%(venue)s (%(price)s)") if passed.price else "%(venue)s")

    def _small_print(self, receipt: routing.Receipt) -> Iterator[str]:
        if len(receipt.fills) > 1:
            fills = (self._say(fill, _("%(quantity)s on %(venue)s")) for fill in receipt.fills)
            yield _("By venue: %(fills)s.") % {"fills": "; ".join(fills)}
        yield self._say(receipt, *_costs(receipt))
        for settlement in dict.fromkeys(fill.settlement for fill in receipt.fills):
            yield self._say(
                settlement,
                _("Shares and money change hands on %(weekday)s, business day %(day)s.")
                if settlement.weekday
                else _("Shares and money change hands on business day %(day)s."),
                _("The trade was on the night of day %(trade_day)s, and so takes a day longer.")
                if settlement.night
                else _("The trade was on day %(trade_day)s."),
            )

    def _say(self, message: Record, *sentences: Sentence, **more: object) -> str:
        facts = asdict(message) | more
        if limits := facts.pop("limits", None):
            facts |= asdict(limits)
        written = {name: self._fact(name, value) for name, value in facts.items()}
        return paragraph(sentence % written for sentence in sentences)

    def _fact(self, name: str, value: object) -> str:
        match value:
            case int() if name in _SHARE_FIELDS:
                return shares(value)
            case int() if name in ("time_of_day_ms", "earliest_ms"):
                return time_of_day(value)
            case int() if name.endswith("_ms"):
                return duration(from_units(value, MS_PER_SECOND))
            case Decimal() | int() if isinstance(value, Decimal) or name == "price":
                return self.price(Decimal(value))
            case tuple() if name == "hours":
                return ", ".join("–".join(map(time_of_day, span)) for span in value)
            case tuple() if name == "allowed":
                return ", ".join(self._fact("venue", venue) for venue in value)
            case str() if name in ("venue", "system", "weekday"):
                return str(_NAMES.get(value, value))
        if value == HIDDEN and name in ("id", "buy", "sell"):
            return str(_("An order") if name == "id" else _("another trader"))
        return str(value)


def _for(side: Side, sentences: tuple[Sentence, Sentence]) -> Sentence:
    return sentences[side == Side.SELL]


def _cause(cause: Enum) -> Sentence:
    return _CAUSES[type(cause), cause]


def time_of_day(time_ms: int) -> str:
    minutes, seconds = divmod(-(-time_ms // MS_PER_SECOND), 60)
    hours_and_minutes = f"{minutes // 60}:{minutes % 60:02}"
    return f"{hours_and_minutes}:{seconds:02}" if seconds else hours_and_minutes


def _customers_order(order: routing.Direct | routing.Route) -> Iterator[Sentence]:
    yield _for(order.side, _MARKET_ORDERS if order.price is None else _LIMIT_ORDERS)
    if order.margin_close:
        yield _("It closes a position held on the broker's credit (margin).")
    elif order.margin:
        yield _("It opens a position on the broker's credit (margin).")
    if isinstance(order, routing.Route):
        yield _ROUTERS[order.router]
    elif order.next_day:
        yield _("It is to go straight to %(venue)s on the next business day.")
    else:
        yield _("It is to go straight to %(venue)s.")


def _headline(event: Event) -> Sentence:
    match event:
        case routing.TseTrade() | routing.AwayTrade():
            if event.buy == event.sell == HIDDEN:
                return _("On %(venue)s, there is a trade of %(quantity)s at %(price)s.")
            return _("On %(venue)s, %(buy)s buys %(quantity)s from %(sell)s at %(price)s.")
        case routing.Placed():
            return _for(event.side, _PLACED)
        case routing.SessionChanged():
            return _SESSIONS[event.session]
        case routing.Receipt(side=Side.BUY):
            return _("Receipt: %(id)s has bought %(filled)s for %(value)s.")
        case routing.Receipt():
            return _("Receipt: %(id)s has sold %(filled)s for %(value)s.")
    return _HEADLINES.get(type(event), "")


def _reason(event: Event) -> Sentence:
    match event:
        case routing.AwayTrade(held_to_quote=True):
            return _("The hidden order's price was moved to within the TSE's best bid and offer.")
        case routing.AwayTrade(venue=Venue.R_CROSS):
            return _("R-Cross uses the hidden order's price, kept within the TSE's bid and offer.")
        case routing.AwayTrade():
            return _("The order that was waiting sets the price.")
        case routing.Placed(venue=Venue.R_CROSS):
            return _("Nobody else can see it, and it trades only with routed orders.")
        case routing.Held() | routing.Expired() | routing.PartMissed():
            return _cause(event.cause)
    return _REMEDIES.get(type(event), "")


def _costs(receipt: routing.Receipt) -> Iterator[Sentence]:
    if receipt.open:
        yield _("Still to trade: %(open)s.")
    if receipt.improvement:
        yield _(
            "Trading away from the TSE gained %(improvement)s over the benchmark of "
            "%(benchmark)s a share (the price improvement)."
        )
    elif receipt.benchmark is not None:
        yield _("There is no price improvement on the benchmark of %(benchmark)s a share.")
    elif receipt.improvement is not None:
        yield _("There was no benchmark, and so no price improvement.")
    if receipt.zero_plan:
        yield _("The zero-commission plan charges nothing.")
    else:
        yield _("The broker's commission is %(commission)s.")
