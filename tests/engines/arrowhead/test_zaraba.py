from decimal import Decimal

import pytest

from engines.arrowhead import (
    Arrowhead,
    AuctionHeld,
    Depth,
    Method,
    Occasion,
    OpenOrder,
    Order,
    PriceBand,
    PriceLevel,
    PriceRange,
    Pricing,
    Priority,
    Quote,
    QuoteCap,
    QuoteCause,
    QuoteEnd,
    QuoteHeld,
    QuoteKind,
    QuoteRenewed,
    QuoteShown,
    QuoteWithdrawn,
    Rested,
    Rules,
    Setup,
    Start,
    SweepPaused,
)
from engines.messages import (
    Cancel,
    Side,
    TimePassed,
)
from tests.engines.arrowhead.builders import only

SPECIAL, SEQUENTIAL = QuoteKind.SPECIAL, QuoteKind.SEQUENTIAL
LADDER = {1: 3, 4: 1, 8: 4, 10: 1, 11: 1, 12: 2}


def test_priority_is_price_then_time_and_the_older_order_sets_the_price(mirror):
    mirror.start(resting={2: 1, 1: 1})
    mirror.meet("later", 1, 1)
    assert mirror.push("me", 5, 3) == [
        mirror.trade("me", "r2", 1, 1),
        mirror.trade("me", "later", 1, 1),
        mirror.trade("me", "r1", 2, 1),
        Rested("me", mirror.side, mirror.at(3), 2, Priority.TIME),
    ]
    prices = (mirror.market.low, mirror.market.high)[:: mirror.side.sign]
    assert (*prices, mirror.market.last) == (mirror.at(0), mirror.at(2), mirror.at(2))


def test_in_2009_a_sweep_takes_three_seconds_a_price(mirror):
    mirror.start("2009", resting={1: 5, 2: 2})
    assert mirror.push("me", 10) == [
        mirror.trade("me", "r1", 1, 5),
        Rested("me", mirror.side, None, 5, Priority.TIME),
        SweepPaused(mirror.at(1), mirror.at(2), 3000),
    ]
    assert mirror.wait(3) == [
        TimePassed(3000),
        mirror.trade("me", "r2", 2, 2),
        QuoteShown(
            SPECIAL, mirror.side, mirror.at(7), QuoteCause.PRESSURE, mirror.at(2), None, 303_000
        ),
    ]


@pytest.mark.parametrize(
    ("mine", "theirs", "price", "pricing"),
    [
        (4, 0, 4, Pricing.OLDER_LIMIT),
        (None, 0, 0, Pricing.NEWER_LIMIT),
        (None, None, 1, Pricing.REFERENCE),
    ],
)
def test_an_order_that_arrives_in_a_pause_joins_the_book(mirror, mine, theirs, price, pricing):
    mirror.start("2009", resting={1: 1, 2: 1})
    mirror.push("me", 2, mine)
    assert not mirror.prints(mirror.meet("late", 1, theirs))
    reasons = (Method.ZARABA, pricing, mirror.side.opposite)
    assert mirror.wait(3)[1:] == [mirror.trade("me", "late", price, 1, *reasons)]


def test_2009_has_no_band(mirror):
    mirror.start("2009", resting=LADDER)
    events = mirror.push("me", 10) + mirror.wait(12)
    assert (mirror.prints(events)[11], mirror.quotes(events)) == (1, [])


def test_a_jump_of_more_than_an_interval_raises_a_special_quote(mirror):
    mirror.start(resting={5: 1, 11: 1})
    assert mirror.push("me", 2)[::2] == [
        mirror.trade("me", "r1", 5, 1),
        QuoteShown(
            SPECIAL,
            mirror.side,
            mirror.at(10),
            QuoteCause.JUMP,
            mirror.at(5),
            mirror.at(11),
            180_000,
        ),
    ]


@pytest.mark.parametrize(("limit", "quotes"), [(5, []), (6, [5]), (None, [5])])
def test_pressure_alone_raises_a_special_quote(mirror, limit, quotes):
    mirror.start()
    assert mirror.quotes(mirror.push("me", 1, limit)) == quotes


@pytest.mark.parametrize(("rules", "seconds"), [("2009", 300), ("2010", 300), ("2024", 180)])
def test_a_special_quote_steps_until_the_price_is_in_reach(mirror, rules, seconds):
    mirror.start(rules, resting={14: 1})
    mirror.push("me", 1)
    assert not mirror.quotes(mirror.wait(seconds - 1))
    due_ms = 2000 * seconds
    assert mirror.wait(1)[1:] == [
        QuoteRenewed(mirror.side, mirror.at(10), mirror.at(5), SPECIAL, due_ms)
    ]
    pricing = Pricing.NEAREST_REFERENCE if rules != "2009" else Pricing.ONLY_VALID
    assert mirror.wait(seconds) == [
        TimePassed(due_ms),
        AuctionHeld(Occasion.QUOTE, Method.ITAYOSE, pricing, mirror.at(14), 1, 1, mirror.at(10)),
        mirror.trade("me", "r1", 14, 1, Method.ITAYOSE, pricing),
        QuoteWithdrawn(SPECIAL, mirror.side, mirror.at(10), QuoteEnd.TRADED),
    ]


def test_a_quote_stops_at_the_best_limit_and_keeps_its_rhythm(mirror):
    mirror.start()
    mirror.push("me", 1, 7)
    events = mirror.wait(1000)
    assert mirror.quotes(events) == [7]
    assert only(QuoteHeld, events) == [QuoteHeld(mirror.side, mirror.at(7), QuoteCap.BEST_LIMIT)]
    mirror.push("keener", 1, 20)
    assert mirror.market.quote == Quote(SPECIAL, mirror.side, mirror.at(7), 1_080_000)
    assert mirror.quotes(mirror.wait(80)) == [12]


def test_a_quote_stops_at_the_daily_limit_however_long_the_wait(mirror):
    mirror.start()
    mirror.push("me", 1)
    assert mirror.quotes(mirror.wait(10**12)) == list(range(10, 55, 5))
    assert mirror.market.next_timer_ms() is None


def test_an_order_that_clears_the_book_within_the_quote_trades_at_once(mirror):
    market = mirror.start()
    mirror.push("me", 2)
    assert not mirror.prints(mirror.meet("few", 1, 0) + mirror.meet("far", 1, 6))
    assert market.quote.due_ms == 180_000
    assert mirror.prints(mirror.meet("enough", 1, 0)) == {5: 2}
    assert market.in_zaraba


def test_a_withdrawn_quote_stays_the_reference_and_itayose_follows_with_time_priority(mirror):
    market = mirror.start()
    mirror.push("cause", 1)
    withdrawn = QuoteWithdrawn(SPECIAL, mirror.side, mirror.at(5), QuoteEnd.PRESSURE_GONE)
    assert mirror.do(Cancel("cause"))[1:] == [withdrawn]
    mirror.push("small", 2, 9)
    mirror.push("large", 5, 9)
    assert (market.view().reference, market.in_zaraba) == (mirror.at(5), False)
    events = mirror.meet("other", 2, 1)
    assert (mirror.fills(events), events[1].occasion) == ({"small": 2}, Occasion.AFTER_QUOTE)


def test_a_quote_turns_round_when_the_other_side_overwhelms_it(mirror):
    mirror.start()
    mirror.push("me", 1)
    _rested, withdrawn, shown = mirror.meet("flood", 9)
    assert withdrawn.cause is QuoteEnd.PRESSURE_GONE
    assert (shown.side, shown.price) == (mirror.side.opposite, mirror.at(0))


def test_one_order_stops_at_two_intervals_for_a_minute(mirror):
    mirror.start("2010", resting=LADDER)
    events = mirror.push("me", 10)
    assert mirror.prints(events) == {1: 3, 4: 1, 8: 4, 10: 1}
    assert events[-1] == QuoteShown(
        SEQUENTIAL,
        mirror.side,
        mirror.at(10),
        QuoteCause.ORDER_BAND,
        mirror.at(0),
        mirror.at(11),
        60_000,
    )
    assert mirror.prints(mirror.wait(60)) == {11: 1}


def test_a_sequential_quote_is_never_renewed_but_gives_way_to_a_special_one(mirror):
    mirror.start("2010", resting=LADDER)
    mirror.push("me", 99)
    renewed = QuoteRenewed(mirror.side, mirror.at(15), mirror.at(10), SEQUENTIAL, 360_000)
    assert mirror.wait(60)[1:] == [renewed]


@pytest.mark.parametrize(
    ("rules", "seconds", "quotes"), [("2024", 59, [11]), ("2024", 60, []), ("2010", 0, [])]
)
def test_in_2024_orders_within_a_minute_share_the_anchors_band(mirror, rules, seconds, quotes):
    mirror.start(rules, resting={1: 1, 6: 1, 11: 1, 12: 1})
    mirror.push("anchor", 1)
    mirror.push("second", 1)
    mirror.wait(seconds)
    assert mirror.quotes(mirror.push("third", 2)) == quotes


def test_of_two_bands_the_nearer_stops_the_order(mirror):
    mirror.start(resting={-2: 1, 3: 1, 7: 1, 11: 1})
    quote = mirror.push("me", 4)[-1]
    assert (quote.price, quote.cause) == (mirror.at(8), QuoteCause.ANCHOR_BAND)


def test_an_itayose_ends_the_anchor(mirror):
    mirror.start(resting={0: 1, 4: 1})
    mirror.push("me", 3)
    assert mirror.prints(mirror.meet("other", 1, 9)) == {9: 1}
    mirror.meet("further", 1, 13)
    assert mirror.prints(mirror.push("again", 1)) == {13: 1}


@pytest.mark.parametrize(
    ("rules", "seconds", "quotes"), [("2024", 59, [10]), ("2024", 60, []), ("2010", 0, [])]
)
def test_in_2024_a_band_outlives_a_quote_that_ends_early(mirror, rules, seconds, quotes):
    mirror.start(rules, resting=LADDER)
    mirror.push("me", 10)
    assert mirror.prints(mirror.meet("other", 1, 10)) == {10: 1}
    mirror.wait(seconds)
    assert mirror.quotes(mirror.push("again", 1)) == quotes


def test_the_view_shows_the_reach_and_the_bands():
    market = Arrowhead(Setup(Rules.TODAY, Decimal(100), 1, phase=Start.CONTINUOUS))
    for order in (
        Order("a", Side.SELL, 1, 101),
        Order("b", Side.SELL, 3, 103),
        Order("c", Side.BUY, 2),
    ):
        market.apply(order)
    view = market.view("b")
    assert view.sells == Depth(0, (PriceLevel(103, 2),))
    assert view.orders == (OpenOrder("b", "b", Side.SELL, 103, 2, None, Priority.TIME),)
    assert (view.reach, view.limits) == (PriceRange(98, 108), PriceRange(50, 150))
    assert view.bands == (
        PriceBand(QuoteCause.ORDER_BAND, 93, 113, None),
        PriceBand(QuoteCause.ANCHOR_BAND, 91, 111, 60_000),
    )
