from decimal import Decimal

import pytest

from engines.arrowhead import Amended, Method, Pricing, QuoteKind
from engines.messages import Cancel
from engines.routing import (
    Amend,
    AwayTrade,
    Check,
    Close,
    Criterion,
    Halt,
    Lunch,
    MissCause,
    Open,
    Order,
    Outage,
    Part,
    PartMissed,
    PassCause,
    PassedOver,
    Preclose,
    Receipt,
    Rest,
    Restore,
    Routed,
    Router,
    Settlement,
    StandIn,
    Start,
    System,
    Ticks,
    TseTrade,
    VenueFill,
)
from tests.engines.routing.builders import (
    ALPHA,
    J_MARKET,
    JAX,
    R_CROSS,
    SELECT,
    TSE,
    X_MARKET,
    Mirror,
    only,
)

DAY_THREE = Settlement(1, 3)
either_router = pytest.mark.parametrize("router", Router)


def failed(decision):
    return [check.criterion for check in decision.checks if check.passed is False]


def causes(decision):
    return {each.venue: each.cause for each in decision.passed_over}


def tempt(mirror, price="1000.5"):
    mirror.offer("lit", J_MARKET, 100, price)
    mirror.offer("dark", R_CROSS, 100, price)


def assert_all_to_tse(mirror, router, criterion):
    decision, *events = mirror.route(100, router=router)
    assert decision.parts == (Part(TSE, 100, None),)
    assert failed(decision)[0] is criterion
    assert not only(AwayTrade, events)


def test_a_split_order_tells_its_whole_story(mirror):
    p, side = mirror.price, mirror.side
    mirror.offer("j", J_MARKET, 200, "1000.4")
    mirror.offer("x", JAX, 500, "1001.2")
    mirror.offer("late", X_MARKET, 100, 1001)
    mirror.play(Outage(System.CBOE_SELECT))
    away, home = 200 * p("1000.4"), 100 * p(1001)
    assert mirror.route(300) == [
        Routed(
            *("me", side, 300, None, Router.PRICE, None, p(1001)),
            checks=(
                *(Check(criterion, True) for criterion in list(Criterion)[:6]),
                Check(Criterion.WITHIN_DAY_RANGE, True, p("1000.4"), p(1010)),
                Check(Criterion.NEAR_LAST_PRICE, True, p("1000.4"), p(1030)),
            ),
            parts=(Part(J_MARKET, 200, p("1000.4")), Part(TSE, 100, None)),
            passed_over=(
                PassedOver(JAX, PassCause.WORSE_THAN_BENCHMARK, p("1001.2")),
                PassedOver(SELECT, PassCause.DOWN),
                PassedOver(ALPHA, PassCause.NOTHING_OFFERED),
                PassedOver(X_MARKET, PassCause.OUTRANKED, p(1001)),
                PassedOver(R_CROSS, PassCause.OTHER_ROUTER),
            ),
        ),
        AwayTrade(*mirror.parties("me", "j"), p("1000.4"), 200, J_MARKET, side),
        TseTrade(
            *mirror.parties("me", "t1"), p(1001), 100, Method.ZARABA, Pricing.OLDER_LIMIT, side
        ),
        Receipt(
            *("me", side, 300, 0, away + home, (away + home) / 1000, False, p(1001), 120),
            fills=(
                VenueFill(J_MARKET, 200, away, 120, DAY_THREE),
                VenueFill(TSE, 100, home, 0, DAY_THREE),
            ),
        ),
    ]


@pytest.mark.parametrize("quantity", range(100, 900, 100))
def test_precedence_decides_at_one_price(mirror, quantity):
    for venue in (X_MARKET, J_MARKET, ALPHA, SELECT, JAX):
        mirror.offer(venue, venue, 100, 1001)
    lots = [JAX, SELECT, ALPHA, TSE, TSE, TSE, J_MARKET, X_MARKET][: quantity // 100]
    got = {venue: shares for venue, shares, _price in mirror.trades(mirror.route(quantity))}
    assert got == {venue: 100 * lots.count(venue) for venue in lots}


def test_price_comes_before_precedence_and_the_tse_takes_the_rest(mirror):
    mirror.offer("a", X_MARKET, 100, "1000.2")
    mirror.offer("b", JAX, 100, "1000.4")
    mirror.offer("c", X_MARKET, 100, "1000.6")
    mirror.offer("d", JAX, 100, "1001.1")
    assert mirror.trades(mirror.route(700)) == [
        (X_MARKET, 100, "1000.2"),
        (JAX, 100, "1000.4"),
        (X_MARKET, 100, "1000.6"),
        (TSE, 300, "1001"),
        (TSE, 100, "1002"),
    ]


def test_a_limit_short_of_the_benchmark_bounds_the_parts_and_rests_on_the_tse(mirror):
    mirror.offer("a", JAX, 100, "1000.5")
    mirror.offer("b", ALPHA, 100, "1000.6")
    decision, *events = mirror.route(300, "1000.5")
    assert mirror.trades(events) == [(JAX, 100, "1000.5")]
    assert causes(decision)[ALPHA] is PassCause.BEYOND_LIMIT
    (order,) = mirror.market.view("me").orders
    assert (order.venue, order.quantity, order.price) == (TSE, 200, mirror.price("1000.5"))


@pytest.mark.parametrize(("unit", "wanted", "away"), [(1, 25, 20), (1, 9, 0), (4, 36, 20)])
def test_routed_parts_come_in_tens_where_the_tick_is_fine(side, unit, wanted, away):
    mirror = Mirror(side, unit=unit)
    mirror.offer("j", JAX, 30, "1000.4")
    decision, *events = mirror.route(wanted)
    assert mirror.trades(events)[-1] == (TSE, wanted - away, "1001")
    assert causes(decision).get(JAX) is (None if away else PassCause.BELOW_UNIT)


def test_r_cross_fills_by_price_then_time_within_the_tse_quote(mirror):
    mirror.offer("lit", JAX, 500, "1000.1")
    for name, price in (("far", 1002), ("first", 1001), ("second", 1001), ("keen", 995)):
        mirror.offer(name, R_CROSS, 100, price)
    p, side = mirror.price, mirror.side
    decision, *events, at_tse, receipt = mirror.route(400, 1005, router=Router.R_CROSS)
    assert decision.parts == (Part(R_CROSS, 400, p(1001)),)
    assert events == [
        AwayTrade(*mirror.parties("me", "keen"), p(1000), 100, R_CROSS, side, held_to_quote=True),
        AwayTrade(*mirror.parties("me", "first"), p(1001), 100, R_CROSS, side),
        AwayTrade(*mirror.parties("me", "second"), p(1001), 100, R_CROSS, side),
        PartMissed("me", R_CROSS, p(1001), 400, 100, MissCause.NO_MATCH),
    ]
    assert mirror.trades([at_tse]) == [(TSE, 100, "1001")]
    assert (receipt.improvement, receipt.commission, receipt.net) == (100, 0, receipt.value)


@pytest.mark.parametrize(("limit", "venue"), [("1000.5", TSE), (1001, R_CROSS)])
def test_only_a_limit_that_reaches_the_benchmark_tries_r_cross(mirror, limit, venue):
    tempt(mirror)
    decision, *_events = mirror.route(100, limit, router=Router.R_CROSS)
    assert decision.parts == (Part(venue, 100, mirror.price(limit)),)


def test_dark_orders_meet_neither_each_other_nor_the_price_router(mirror):
    mirror.offer("dark", R_CROSS, 100, 1000)
    crossing = mirror.play(Rest("other", R_CROSS, mirror.side, 100, mirror.price(1001)))
    assert mirror.trades(crossing + mirror.route(100)) == [(TSE, 100, "1001")]


@pytest.mark.parametrize(
    ("ticks", "order", "down", "stand_in"),
    [
        (Ticks.SMALL, {"margin": True}, [], StandIn.MARGIN),
        (Ticks.SMALL, {"margin_close": True}, [], StandIn.MARGIN),
        (Ticks.STANDARD, {}, [], StandIn.STANDARD_TICKS),
        (Ticks.SMALL, {}, [System.R_CROSS], StandIn.R_CROSS_DOWN),
        (Ticks.SMALL, {}, [System.R_CROSS_ROUTER], StandIn.R_CROSS_DOWN),
    ],
)
def test_price_priority_stands_in_at_no_commission(side, ticks, order, down, stand_in):
    mirror = Mirror(side, ticks=ticks)
    tempt(mirror, 1000)
    mirror.play(*map(Outage, down))
    decision, trade, receipt = mirror.route(100, router=Router.R_CROSS, **order)
    assert (decision.router, decision.stand_in) == (Router.PRICE, stand_in)
    assert (trade.venue, receipt.commission) == (J_MARKET, 0)


@either_router
@pytest.mark.parametrize(
    ("step", "criterion"),
    [
        (Halt(), Criterion.NO_ITAYOSE),
        (Preclose(), Criterion.IN_HOURS),
        (Close(), Criterion.IN_HOURS),
        (Outage(System.ROUTERS), Criterion.ROUTERS_UP),
        (Outage(System.PRICE_FEED), Criterion.FEED_UP),
        (Outage(System.TSE), Criterion.FEED_UP),
    ],
)
def test_the_state_of_the_market_keeps_an_order_whole(mirror, router, step, criterion):
    tempt(mirror)
    mirror.play(step)
    assert_all_to_tse(mirror, router, criterion)


@either_router
def test_no_opposite_quote_keeps_an_order_whole(mirror, router):
    tempt(mirror)
    mirror.play(Cancel("t1"), Cancel("t2"))
    assert_all_to_tse(mirror, router, Criterion.HAS_BENCHMARK)


@either_router
@pytest.mark.parametrize("kind", QuoteKind)
def test_a_quote_keeps_an_order_whole(side, router, kind):
    mirror = Mirror(side, ticks=Ticks.SMALL)
    tempt(mirror)
    for price in (1015, 1030, 1045, 1060, 1075) if kind is QuoteKind.SEQUENTIAL else ():
        mirror.offer(f"at {price}", TSE, 100, price)
    mirror.play(Order("big", side, 1700))
    assert mirror.market.view().tse.quote.kind is kind
    assert_all_to_tse(mirror, router, Criterion.NO_QUOTE)


@either_router
@pytest.mark.parametrize(
    ("settings", "criterion"),
    [
        ({"high": "1000.5"}, Criterion.WITHIN_DAY_RANGE),
        ({"max_distance": Decimal("0.0005")}, Criterion.NEAR_LAST_PRICE),
    ],
)
def test_a_part_may_reach_a_price_bound_but_not_pass_it(side, router, settings, criterion):
    mirror = Mirror(side, ticks=Ticks.SMALL, **settings)
    tempt(mirror)
    mirror.offer("lit 2", JAX, 100, 1001)
    mirror.offer("dark 2", R_CROSS, 100, 1001)
    assert [price for *_, price in mirror.trades(mirror.route(100, name="a", router=router))] == [
        "1000.5"
    ]
    assert_all_to_tse(mirror, router, criterion)


def test_only_tse_trades_move_the_days_high(side):
    mirror = Mirror(side, high=1000)
    mirror.offer("j", J_MARKET, 300, "1000.4")
    mirror.direct(J_MARKET, 100, "1000.4", name="direct")
    assert mirror.trades(mirror.route(100, name="first")) == [(TSE, 100, "1001")]
    assert mirror.trades(mirror.route(100)) == [(J_MARKET, 100, "1000.4")]


def test_an_order_from_outside_the_hours_joins_the_next_opening(side):
    mirror = Mirror(side, phase=Start.PREOPEN)
    mirror.offer("j", J_MARKET, 300, 1000)
    for name, before in (("early", []), ("at lunch", [Lunch()])):
        mirror.play(*before)
        decision, _rested = mirror.route(100, name=name)
        assert failed(decision)[0] is Criterion.IN_HOURS
        assert mirror.trades(mirror.play(Open())) == [(TSE, 100, "1001")]


def test_a_restored_venue_has_kept_its_orders(mirror):
    tempt(mirror)
    mirror.play(Outage(System.J_MARKET))
    assert mirror.trades(mirror.route(100, name="first")) == [(TSE, 100, "1001")]
    mirror.play(Restore(System.J_MARKET))
    assert mirror.trades(mirror.route(100)) == [(J_MARKET, 100, "1000.5")]


def test_an_amended_order_is_not_routed_again(mirror):
    mirror.route(200, 999)
    tempt(mirror)
    amended, *events = mirror.play(Amend("me", mirror.price(1001), 100))
    assert amended == Amended("me", mirror.price(1001), 100, kept_priority=False)
    assert mirror.trades(events) == [(TSE, 100, "1001")]
