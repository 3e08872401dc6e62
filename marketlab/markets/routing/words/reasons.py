"""Sentences for why an event happened."""

from collections.abc import Iterator
from enum import Enum

from django.utils.translation import gettext_lazy as _

from engines import routing
from engines.messages import Event, Side
from engines.routing import (
    Criterion,
    ExpiryCause,
    HoldCause,
    MissCause,
    PassCause,
    Setup,
    StandIn,
    Venue,
)
from marketlab.kit.narrator import Narrator
from marketlab.kit.types import Text

_BENCHMARKS = {
    Side.BUY: _("The benchmark is %(benchmark)s, the least that a seller asks on the TSE."),
    Side.SELL: _("The benchmark is %(benchmark)s, the most that a buyer offers on the TSE."),
}
_FAILURES: dict[Criterion, dict[Side, Text]] = {
    Criterion.WITHIN_DAY_RANGE: {
        Side.BUY: _("Elsewhere it would pay more than %(bound)s, the TSE's highest price today."),
        Side.SELL: _("Elsewhere it would get less than %(bound)s, the TSE's lowest price today."),
    },
    Criterion.NEAR_LAST_PRICE: {
        Side.BUY: _(
            "Elsewhere it would pay more than %(bound)s, too far above the TSE's last price."
        ),
        Side.SELL: _(
            "Elsewhere it would get less than %(bound)s, too far below the TSE's last price."
        ),
    },
    Criterion.HAS_BENCHMARK: {
        Side.BUY: _("Nobody is selling on the TSE, so there is no benchmark to beat."),
        Side.SELL: _("Nobody is buying on the TSE, so there is no benchmark to beat."),
    },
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
_CAUSES: dict[tuple[type[Enum], Enum], Text] = {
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


def reason(event: Event) -> Text:
    """For an event whose reason takes one sentence. Empty for any other."""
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
    return ""


def decision_grounds(words: Narrator[Setup], event: routing.Routed) -> Iterator[str]:
    # The first failure is the cause: those after it mostly follow from it.
    if failed := next((check for check in event.checks if check.passed is False), None):
        by_side = _FAILURES.get(failed.criterion)
        sentence = by_side[event.side] if by_side else _cause(failed.criterion)
        yield words.say(failed, sentence)
    elif event.stand_in:
        yield str(_cause(event.stand_in))
    if event.benchmark is not None:
        yield words.say(event, _BENCHMARKS[event.side])
    for cause, sentence in _PASSED_OVER.items():
        if venues := [_at_price(words, each) for each in event.passed_over if each.cause is cause]:
            yield sentence % {"venues": ", ".join(venues)}
    for venue, delay_ms in {part.venue: part.delay_ms for part in event.parts}.items():
        if delay_ms:
            sentence = _("The way to %(venue)s takes %(delay_ms)s.")
            yield words.say(event, sentence, venue=venue, delay_ms=delay_ms)


def receipt_details(words: Narrator[Setup], receipt: routing.Receipt) -> Iterator[str]:
    if len(receipt.fills) > 1:
        fills = (words.say(fill, _("%(quantity)s on %(venue)s")) for fill in receipt.fills)
        yield _("By venue: %(fills)s.") % {"fills": "; ".join(fills)}
    yield words.say(receipt, *_costs(receipt))
    for settlement in dict.fromkeys(fill.settlement for fill in receipt.fills):
        yield words.say(
            settlement,
            _("Shares and money change hands on %(weekday)s, business day %(day)s.")
            if settlement.weekday
            else _("Shares and money change hands on business day %(day)s."),
            _("The trade was on the night of day %(trade_day)s, and so takes a day longer.")
            if settlement.night
            else _("The trade was on day %(trade_day)s."),
        )


def _at_price(words: Narrator[Setup], passed: routing.PassedOver) -> str:
    return words.say(passed, _("%(venue)s (%(price)s)") if passed.price else "%(venue)s")


def _cause(cause: Enum) -> Text:
    return _CAUSES[type(cause), cause]


def _costs(receipt: routing.Receipt) -> Iterator[Text]:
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
