import pytest

from engines.arrowhead import MarketClosed, OutsideDailyLimits, PriceRange, QuoteRenewed
from engines.messages import Cancel, Cancelled, IdInUse, Side, TimePassed, Wait
from engines.routing import (
    Amend,
    Close,
    DayBegan,
    DayNotOver,
    Direct,
    Expired,
    ExpiryCause,
    Halt,
    Held,
    HoldCause,
    NextDay,
    Open,
    Order,
    Outage,
    Placed,
    Rest,
    Resume,
    Route,
    Session,
    SessionChanged,
    SetTime,
    Settlement,
    Status,
    System,
    TimeNotPossible,
    Venue,
    VenueClosed,
    VenueHalted,
    Weekday,
)
from tests.engines.routing.builders import (
    ALPHA,
    J_MARKET,
    JAX,
    R_CROSS,
    SELECT,
    TSE,
    X_MARKET,
    market,
    only,
    play,
)

BUY, SELL = Side
PTS = {JAX, SELECT, ALPHA, J_MARKET, X_MARKET}
HOUR_MS = 3_600_000


def closed_at_1020(**settings):
    routing = market(**settings)
    play(routing, Order("s", SELL, 100, 1020), Order("b", BUY, 100), Close())
    return routing


@pytest.mark.parametrize(
    ("times", "open_venues"),
    [
        (["0:00", "8:19:59", "16:00", "16:59:59", "23:59"], set()),
        (["8:20", "8:59:59", "11:30", "12:29:59", "15:25", "15:59:59"], PTS),
        (["9:00", "11:29:59", "12:30", "15:24:59"], {*PTS, R_CROSS}),
        (["17:00", "23:58:59"], {J_MARKET}),
    ],
)
def test_hours(times, open_venues):
    for time in times:
        view = market(time=time).view()
        assert {each.venue for each in view.venues if each.status is Status.OPEN} == {
            *open_venues,
            TSE,  # whose phase changes only by its own steps
        }
        assert view.in_router_hours == (R_CROSS in open_venues)


def test_waiting_ends_the_day_session_and_opens_the_night_around_the_close():
    routing = closed_at_1020(time="15:00")
    play(routing, Direct("day", J_MARKET, BUY, 100, 1000))
    assert routing.apply(Wait(7200)) == [
        TimePassed(HOUR_MS),
        SessionChanged(Session.EVENING, 1000, PriceRange(700, 1300)),
        Expired("day", J_MARKET, 100, ExpiryCause.SESSION_OVER),
        TimePassed(2 * HOUR_MS),
        SessionChanged(Session.NIGHT, 1020, PriceRange(720, 1320)),
    ]
    assert routing.apply(Direct("a", J_MARKET, BUY, 100, 719)) == [
        OutsideDailyLimits("a", 719, 720, 1320)
    ]
    assert routing.apply(Direct("a", ALPHA, BUY, 100, 1000)) == [
        VenueClosed("a", ALPHA, ((30_000_000, 16 * HOUR_MS),))
    ]
    assert routing.apply(Direct("a", TSE, BUY, 100, 1000)) == [MarketClosed("a")]


@pytest.mark.parametrize(
    ("time", "settlement"),
    [
        ("15:45", Settlement(1, 3, False, Weekday.MONDAY)),
        ("18:00", Settlement(1, 4, True, Weekday.TUESDAY)),
    ],
)
def test_thursdays_trades_settle_after_the_weekend(time, settlement):
    routing = closed_at_1020(weekday=Weekday.THURSDAY)
    play(routing, SetTime(time), Rest("maker", J_MARKET, SELL, 100, 1020))
    (fill,) = play(routing, Direct("me", J_MARKET, BUY, 100, 1020))[-1].fills
    assert fill.settlement == settlement


@pytest.mark.parametrize("time", ["9:59", "noon", "24:00", ""])
def test_the_time_of_day_only_moves_forward(time):
    assert market(time="10:00").apply(SetTime(time)) == [TimeNotPossible(None, 10 * HOUR_MS)]


def test_a_halt_stops_every_venue_and_spares_cboes_orders_and_the_tses(mirror):
    for venue in Venue:
        mirror.offer(venue, venue, 100, 1005)
    mirror.route(100, 999)
    assert only(Expired, mirror.play(Halt())) == [
        Expired(venue, venue, 100, ExpiryCause.HALT) for venue in (JAX, J_MARKET, X_MARKET, R_CROSS)
    ]
    assert {each.status for each in mirror.market.view().venues} == {Status.HALTED}
    assert mirror.market.apply(Direct("a", ALPHA, mirror.side, 100, 1000)) == [
        VenueHalted("a", ALPHA)
    ]
    assert mirror.play(Cancel(SELECT), Cancel("me")) == [
        Cancelled(SELECT, 100),
        Cancelled("me", 100),
    ]
    mirror.play(Resume())
    assert mirror.trades(mirror.direct(ALPHA, 100, 1005, name="a")) == [(ALPHA, 100, "1005")]


def test_r_cross_ends_its_day_with_the_tse(mirror):
    mirror.offer("dark", R_CROSS, 100, 1005)
    mirror.offer("lit", JAX, 100, 1005)
    assert only(Expired, mirror.play(Close())) == [
        Expired("dark", R_CROSS, 100, ExpiryCause.SESSION_OVER)
    ]
    assert only(VenueClosed, mirror.market.apply(Rest("a", R_CROSS, BUY, 100, 1000)))


def test_the_next_day_starts_from_the_close_with_the_orders_kept_for_it():
    routing = market(weekday=Weekday.FRIDAY)
    assert routing.apply(NextDay()) == [DayNotOver(None)]
    assert play(routing, Direct("kept", ALPHA, BUY, 200, 990, next_day=True)) == [
        Held("kept", ALPHA, BUY, 990, 200, HoldCause.NEXT_DAY)
    ]
    play(
        routing,
        Direct("low", ALPHA, BUY, 100, 700, next_day=True),
        Direct("unlucky", J_MARKET, BUY, 100, 990, next_day=True),
        Direct("dropped", ALPHA, BUY, 100, 990, next_day=True),
        Direct("today", ALPHA, SELL, 100, 980),
        *(Order("s", SELL, 100, 1020), Order("b", BUY, 100), Close()),
        *(Amend("kept", 995, 100), Cancel("dropped"), Outage(System.J_MARKET)),
    )
    assert routing.apply(NextDay()) == [
        Expired("today", ALPHA, 100, ExpiryCause.SESSION_OVER),
        DayBegan(2, Weekday.MONDAY, 1020, PriceRange(720, 1320)),
        Placed("kept", ALPHA, BUY, 995, 100),
        Expired("low", ALPHA, 100, ExpiryCause.OUTSIDE_LIMITS),
        Expired("unlucky", J_MARKET, 100, ExpiryCause.VENUE_DOWN),
    ]
    assert routing.apply(Order("s", SELL, 100)) == [IdInUse("s")]
    assert routing.view().high is None


def test_an_order_routed_after_the_close_trades_at_the_next_opening():
    routing = closed_at_1020()
    assert play(routing, Route("me", BUY, 100, 1320))[1:] == [
        Held("me", TSE, BUY, 1320, 100, HoldCause.NEXT_DAY)
    ]
    receipt = play(routing, NextDay(), Order("seller", SELL, 100, 1025), Open())[-1]
    assert (receipt.value, receipt.improvement) == (102_500, 0)
    assert receipt.fills[0].settlement == Settlement(2, 4)


def test_the_tses_timers_run_on_the_shared_clock_on_any_day():
    routing = closed_at_1020()
    play(routing, Wait(100), NextDay(), Open(), Order("big", BUY, 100))
    moment, renewed = routing.apply(Wait(180))
    assert (moment, type(renewed)) == (TimePassed(280_000), QuoteRenewed)
