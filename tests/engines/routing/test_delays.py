from decimal import Decimal

import pytest

from engines.arrowhead import Amended, Priority, Rested
from engines.messages import Cancel, Cancelled, TimePassed, Wait
from engines.routing import (
    Amend,
    Close,
    Delay,
    DelayNotPossible,
    Halt,
    Held,
    HoldCause,
    MissCause,
    NextDay,
    Order,
    Outage,
    PartMissed,
    Rest,
    Restore,
    Router,
    SetTime,
    StillTravelling,
    System,
)
from tests.engines.routing.builders import J_MARKET, R_CROSS, TSE, only


@pytest.fixture
def slow(mirror):
    mirror.offer("j", J_MARKET, 200, "1000.4")
    mirror.play(Delay(J_MARKET, 1))
    return mirror


@pytest.fixture
def twice_at_tse(slow):
    slow.route(500, "1000.5")
    assert slow.play(Cancel("j"), Wait(1))[-1] == Rested(
        "me", slow.side, slow.price("1000.5"), 200, Priority.TIME
    )
    return slow


def test_a_part_trades_when_it_arrives(slow):
    assert slow.trades(slow.route(300)) == [(TSE, 100, "1001")]
    assert slow.market.view("me").orders[0].travelling == 200
    arrival, trade, receipt, _end = slow.play(Wait(5))
    assert (arrival, slow.trades([trade])) == (TimePassed(1000), [(J_MARKET, 200, "1000.4")])
    assert (receipt.filled, receipt.improvement) == (300, 120)


def test_what_a_part_misses_travels_on_to_the_tse(slow):
    slow.play(Delay(TSE, 2))
    slow.route(200)
    slow.direct(J_MARKET, 100, "1000.4", name="rival")
    slow.play(Order("sweep", slow.side, 300))
    assert only(PartMissed, slow.play(Wait(1))) == [
        PartMissed("me", J_MARKET, slow.price("1000.4"), 200, 100, MissCause.QUOTE_GONE)
    ]
    assert slow.market.next_timer_ms() == 3000
    assert slow.trades(slow.play(Wait(2))) == [(TSE, 100, "1002")]


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        (Outage(System.J_MARKET), MissCause.VENUE_DOWN),
        (Halt(), MissCause.VENUE_STOPPED),
        (SetTime("17:00"), MissCause.VENUE_STOPPED),
    ],
)
def test_a_part_misses_a_venue_that_stopped(slow, step, cause):
    slow.route(200)
    (missed,) = only(PartMissed, slow.play(step, Wait(1)))
    assert (missed.quantity, missed.cause) == (200, cause)


def test_r_cross_follows_the_tse_as_it_is_on_arrival(mirror):
    mirror.offer("dark", R_CROSS, 100, 1000)
    mirror.play(Delay(R_CROSS, 1))
    mirror.route(100, router=Router.R_CROSS)
    mirror.play(Cancel("t1"), Rest("bid", TSE, mirror.side, 100, mirror.price("1001.5")))
    assert mirror.trades(mirror.play(Wait(1))) == [(TSE, 100, "1002")]


def test_r_cross_repeats_the_checks_on_arrival(mirror):
    mirror.offer("dark", R_CROSS, 100, 1000)
    mirror.play(Delay(R_CROSS, 1))
    mirror.route(100, router=Router.R_CROSS)
    (missed,) = only(PartMissed, mirror.play(Outage(System.PRICE_FEED), Wait(1)))
    assert missed.cause is MissCause.CHECK_FAILED


def test_nothing_is_called_back_on_its_way(slow):
    slow.route(200)
    slow.play(Wait(Decimal("0.25")), Close())
    assert slow.market.apply(Cancel("me")) == [StillTravelling("me", 750)]
    assert slow.market.apply(Amend("me", quantity=100)) == [StillTravelling("me", 750)]
    assert slow.market.apply(NextDay()) == [StillTravelling(None, 750)]


def test_one_cancellation_takes_all_that_reached_the_tse(twice_at_tse):
    assert twice_at_tse.play(Cancel("me")) == [Cancelled("me", 500)]
    assert twice_at_tse.market.view("me").orders == ()


@pytest.mark.parametrize(("quantity", "legs"), [(400, [300, 100]), (200, [200])])
def test_a_reduction_comes_off_the_latest_arrival(twice_at_tse, quantity, legs):
    mirror = twice_at_tse
    assert mirror.play(Amend("me", quantity=quantity)) == [
        Amended("me", mirror.price("1000.5"), quantity, kept_priority=True)
    ]
    trades = mirror.trades(mirror.offer("hit", TSE, 500, "1000.5"))
    assert trades == [(TSE, shares, "1000.5") for shares in legs]


def test_a_new_price_moves_all_that_reached_the_tse(twice_at_tse):
    events = twice_at_tse.play(Amend("me", twice_at_tse.price(1002)))
    assert twice_at_tse.trades(events) == [(TSE, 300, "1001"), (TSE, 200, "1002")]


def test_a_routed_order_waits_for_the_tse_to_come_back(mirror):
    mirror.play(Outage(System.TSE))
    assert mirror.route(100)[1:] == [Held("me", TSE, mirror.side, None, 100, HoldCause.TSE_DOWN)]
    assert mirror.trades(mirror.play(Restore(System.TSE))) == [(TSE, 100, "1001")]


@pytest.mark.parametrize("seconds", ["-1", "0.0001", "60.001"])
def test_a_delay_has_bounds(mirror, seconds):
    assert mirror.market.apply(Delay(TSE, Decimal(seconds))) == [DelayNotPossible(None, 60_000)]
