from decimal import Decimal

import pytest

from engines.arrowhead import (
    Amended,
    EmptyAmendment,
    NothingToAmend,
    NotWholeUnits,
    OffTick,
    OutsideDailyLimits,
    QuantityIncrease,
)
from engines.errors import InputError
from engines.messages import Cancel, Cancelled, Command, IdInUse, NothingToCancel, Side
from engines.routing import (
    AlreadyDown,
    Amend,
    AwayTrade,
    Direct,
    LimitOrdersOnly,
    NotDown,
    Order,
    OrderTooLarge,
    Outage,
    Placed,
    Rest,
    Restore,
    Route,
    System,
    Ticks,
    Venue,
    VenueDown,
    VenueNotDirect,
)
from tests.engines.routing.builders import (
    ALPHA,
    J_MARKET,
    JAX,
    R_CROSS,
    TSE,
    Mirror,
    market,
    only,
    play,
)

BUY, SELL = Side
BOUNDS = (3_000, 5_000, 10_000, 30_000, 50_000, 100_000, 300_000, 500_000, 1_000_000)
PTS_TICKS = {
    Ticks.STANDARD: ["0.1", "0.5", 1, 1, 5, 10, 10, 50, 100, 100],
    Ticks.SMALL: ["0.1", "0.1", "0.1", "0.5", 1, 1, 5, 10, 10, 100],
}


def test_a_pts_trades_by_price_then_time_at_the_resting_price(mirror):
    for name, price in (("first", "1000.6"), ("second", "1000.6"), ("best", "1000.2")):
        mirror.offer(name, ALPHA, 100, price)
    p, side = mirror.price, mirror.side
    *events, receipt = mirror.direct(ALPHA, 400, 1100)
    assert events == [
        AwayTrade(*mirror.parties("me", "best"), p("1000.2"), 100, ALPHA, side),
        AwayTrade(*mirror.parties("me", "first"), p("1000.6"), 100, ALPHA, side),
        AwayTrade(*mirror.parties("me", "second"), p("1000.6"), 100, ALPHA, side),
        Placed("me", ALPHA, side, p(1100), 100),
    ]
    assert (receipt.open, receipt.improvement) == (100, None)


def test_a_pts_has_no_special_quote(mirror):
    mirror.offer("far", J_MARKET, 100, 1250)
    assert mirror.trades(mirror.direct(J_MARKET, 100, 1300)) == [(J_MARKET, 100, "1250")]


def test_a_reduction_keeps_its_place_and_a_new_price_loses_it(mirror):
    for name, price in (("a", 1003), ("b", 1002), ("c", 1002), ("d", 1002)):
        mirror.offer(name, ALPHA, 200, price)
    assert mirror.play(Amend("a", mirror.price(1002)), Amend("b", quantity=100), Cancel("c")) == [
        Amended("a", mirror.price(1002), 200, kept_priority=False),
        Placed("a", ALPHA, mirror.side.opposite, mirror.price(1002), 200),
        Amended("b", mirror.price(1002), 100, kept_priority=True),
        Cancelled("c", 200),
    ]
    trades = only(AwayTrade, mirror.direct(ALPHA, 500, 1002))
    assert [(each.buy, each.sell) for each in trades] == [mirror.parties("me", n) for n in "bda"]


@pytest.mark.parametrize("ticks", Ticks)
@pytest.mark.parametrize("row", range(len(BOUNDS)))
def test_pts_ticks_either_side_of_each_bound(ticks, row):
    bound, hair = BOUNDS[row], Decimal("0.01")
    routing = market(bound, ticks=ticks)
    (below,) = routing.apply(Rest("a", JAX, BUY, 100, bound - hair))
    (above,) = routing.apply(Rest("a", JAX, BUY, 100, bound + hair))
    assert [below.tick, above.tick] == list(map(Decimal, PTS_TICKS[ticks][row : row + 2]))


@pytest.mark.parametrize(
    ("unit", "venue", "price", "needed"),
    [(1, JAX, 5000, 10), (1, JAX, 5001, 1), (1, R_CROSS, 5000, 1), (100, JAX, 5000, 100)],
)
def test_the_pts_unit(unit, venue, price, needed):
    routing = market(5000, unit=unit)
    assert routing.apply(Rest("a", venue, BUY, 0, price)) == [NotWholeUnits("a", 0, needed)]
    play(routing, Rest("a", venue, BUY, needed, price))


@pytest.mark.parametrize("venue", Venue)
def test_customers_may_name_three_venues(venue):
    refusals = only(VenueNotDirect, market().apply(Direct("a", venue, BUY, 100, 1000)))
    allowed = (ALPHA, TSE, J_MARKET)
    assert refusals == ([] if venue in allowed else [VenueNotDirect("a", venue, allowed)])


FINE = Decimal("1000.5")


@pytest.mark.parametrize(
    ("command", "refusal"),
    [
        (Direct("a", ALPHA, BUY, 100), LimitOrdersOnly("a", ALPHA)),
        (Route("a", BUY, 100, FINE), OffTick("a", FINE, 1, 1000, 1001)),
        (Rest("a", R_CROSS, BUY, 100, FINE), OffTick("a", FINE, 1, 1000, 1001)),
        (Route("a", BUY, 100, 1301), OutsideDailyLimits("a", 1301, 700, 1300)),
        (Rest("a", ALPHA, SELL, 100, 699), OutsideDailyLimits("a", 699, 700, 1300)),
        (Route("a", BUY, 150), NotWholeUnits("a", 150, 100)),
        (Route("a", BUY, -100), NotWholeUnits("a", -100, 100)),
        (Order("old", BUY, 100), IdInUse("old")),
        (Order("old\0" + "1", BUY, 100), IdInUse("old\0" + "1")),
        (Rest("a", JAX, BUY, 100, 1000), VenueDown("a", JAX)),
        (Amend("old", 999), VenueDown("old", JAX)),
        (Amend("old", quantity=300), QuantityIncrease("old", 200)),
        (Amend("old", quantity=0), NotWholeUnits("old", 0, 100)),
        (Amend("old"), EmptyAmendment("old")),
        (Amend("a", 999), NothingToAmend("a")),
        (Cancel("a"), NothingToCancel("a")),
        (Outage(System.JAX), AlreadyDown(None, System.JAX)),
        (Restore(System.TSE), NotDown(None, System.TSE)),
    ],
)
def test_refusals(command, refusal):
    routing = market()
    play(routing, Rest("old", JAX, BUY, 200, 1000), Outage(System.JAX))
    assert routing.apply(command) == [refusal]


@pytest.mark.parametrize(
    ("venue", "caps"), [(None, (1000, 4000)), (ALPHA, (300, 300)), (TSE, (1000, 9000))]
)
@pytest.mark.parametrize(
    ("side", "margin", "column"),
    [
        (BUY, {}, 0),
        (SELL, {"margin": True}, 0),
        (BUY, {"margin": True}, 0),
        (SELL, {}, 1),
        (BUY, {"margin_close": True}, 1),
    ],
)
def test_the_largest_orders(venue, caps, side, margin, column):
    def order(quantity):
        fields = (side, quantity, 1000)
        return Direct("a", venue, *fields, **margin) if venue else Route("a", *fields, **margin)

    routing, cap = market(), caps[column] * 10**6
    most = cap // 1000
    assert routing.apply(order(most + 100)) == [OrderTooLarge("a", 1000, cap + 100_000, cap, most)]
    play(routing, order(most))
    assert only(OrderTooLarge, routing.apply(Amend("a", 1001)))


@pytest.mark.parametrize(("side", "most"), [(BUY, 769_200), (SELL, 3_076_900)])
def test_a_market_order_is_valued_at_the_upper_limit(side, most):
    (refusal,) = market().apply(Route("a", side, most + 100))
    assert (refusal.price, refusal.most) == (1300, most)


def test_market_makers_and_participants_have_no_cap():
    events = play(market(), Rest("a", JAX, BUY, 10**8, 900), Order("b", BUY, 10**8, 900))
    assert [event.quantity for event in events] == [10**8, 10**8]


@pytest.mark.parametrize(("zero_plan", "rate"), [(False, Decimal("0.002")), (True, 0)])
def test_commission_follows_the_setting_and_the_plan(side, zero_plan, rate):
    mirror = Mirror(side, commission=Decimal("0.002"))
    receipt, value = (
        mirror.direct(TSE, 100, None, zero_plan=zero_plan)[-1],
        100 * mirror.price(1001),
    )
    assert (receipt.commission, receipt.net) == (value * rate, value * (1 + side.sign * rate))


@pytest.mark.parametrize(
    "setting",
    [
        {"base_price": 0},
        {"base_price": 10**9},
        {"unit": 0},
        {"max_distance": -1},
        {"commission": 2},
        {"high": Decimal("1000.01")},
        {"low": 1010, "high": 1000},
        {"time": "25:00"},
    ],
)
def test_a_set_up_that_cannot_be_used_names_its_field(setting):
    with pytest.raises(InputError) as caught:
        market(**setting)
    assert str(caught.value).startswith(f"{next(iter(setting))}: ")


def test_another_markets_command_is_a_programming_error():
    class Foreign(Command, frozen=True):
        pass

    with pytest.raises(TypeError):
        market().apply(Foreign())
