import pytest

from engines import primex as px
from engines.messages import Cancel, Cancelled, NothingToCancel, TimePassed
from engines.primex import AWAY, Ending, How, Obstacle
from engines.primex.refusals import NoSuchAuction


@pytest.mark.parametrize(("seconds", "ends_ms"), [(None, 15_000), (15, 15_000), (30, 30_000)])
def test_an_unanswered_order_is_exposed_and_then_returned(customer, seconds, ends_ms):
    assert customer.order(500, seconds=seconds) == [customer.started(500, ends_ms)]
    assert customer.market.next_timer_ms() == ends_ms
    assert customer.wait(ends_ms // 1000) == [
        TimePassed(ends_ms),
        px.AuctionEnded("o", "#1", Ending.TIME_UP, 500),
        px.Returned("o", 500),
    ]
    assert customer.market.next_timer_ms() is None
    assert customer.respond(all=True) == [NoSuchAuction("r", "o")]


def test_zero_second_and_limit_orders_are_never_exposed(customer):
    assert customer.order(500, seconds=0) == [px.Returned("o", 500)]
    assert customer.order(500, "l", price=customer.price(0)) == [px.Returned("l", 500)]


def test_auctions_end_by_their_time_and_then_oldest_first(customer):
    customer.order(100, "a", seconds=30)
    customer.order(100, "b")
    customer.wait(15)
    customer.order(100, "c")
    customer.order(100, "d", seconds=30)
    assert [e.id for e in customer.wait(30) if isinstance(e, px.Returned)] == ["a", "c", "d"]


def test_pris_trade_by_price_then_age_and_go_alongs_last(customer):
    customer.go_along("g1")
    customer.go_along("g2")
    customer.pri("at-quote", 3000, 0)
    customer.pri("old", 2000, 2)
    customer.pri("new", 2000, 2)
    customer.pri("best", 1000, 3)
    assert customer.order(18_300) == [
        customer.fill("best", 1000, 3, How.PRI, fee=5),
        customer.fill("old", 2000, 2, How.PRI, fee=5),
        customer.fill("new", 2000, 2, How.PRI, fee=5),
        customer.fill("at-quote", 3000, 0, How.PRI, fee=5),
        customer.fill("g1", 10_000, 0, How.GO_ALONG, fee=5),
        customer.fill("g2", 300, 0, How.GO_ALONG, fee=3),
    ]


def test_pris_held_at_the_opposite_quote_rank_by_age(customer):
    customer.pri("exact", 2000, 2)
    customer.pri("far", 1000, 9)
    customer.pri("near", 1000, 3)
    customer.quote(spread=2)
    assert customer.brief(customer.order(4000)) == [
        ("o", "exact", 2000, 2),
        ("o", "far", 1000, 2),
        ("o", "near", 1000, 2),
    ]


def test_a_locked_quote_has_one_price(customer):
    customer.start(spread=0)
    customer.opposite(100)
    customer.pri("p", 1000, 3)
    assert customer.brief(customer.order(1000, min_improvement=1, id="choosy", seconds=0)) == []
    assert customer.brief(customer.order(300)) == [("o", "x", 100, 0), ("o", "p", 200, 0)]


def test_an_indication_stays_when_it_falls_below_the_smallest_size(customer):
    customer.pri("p", 1000, 3)
    customer.order(950, "first")
    assert customer.order(100) == [
        customer.fill("p", 50, 3, How.PRI, fee="0.5"),
        customer.started(50),
    ]


def test_a_cap_holds_for_the_whole_auction_and_starts_afresh_in_the_next(customer):
    customer.pri("p", 1000, 3, per_auction=300)
    assert customer.order(1000) == [
        customer.fill("p", 300, 3, How.PRI, fee=3),
        px.PassedOver("o", "p", customer.price(3), Obstacle.PER_AUCTION, "p"),
        customer.started(700),
    ]
    assert customer.brief(customer.quote(spread=12)) == []
    assert customer.brief(customer.order(1000, "next")) == [("next", "p", 300, 3)]


def test_a_limit_passes_over_worse_interest(customer):
    customer.pri("p3", 1000, 3)
    customer.pri("p2", 2000, 2)
    assert customer.order(1500, price=customer.price(3)) == [
        customer.fill("p3", 1000, 3, How.PRI, fee=5),
        px.PassedOver("o", "p2", customer.price(2), Obstacle.LIMIT, "o"),
        px.Returned("o", 500),
    ]


def test_a_new_indication_goes_to_the_oldest_exposed_order_that_will_have_it(customer):
    customer.order(600, "choosy", min_improvement=4)
    customer.order(600, "a")
    customer.order(600, "b")
    assert customer.pri("p", 1000, 3) == [
        px.Indicated("p", customer.crowd, 1000, customer.price(3)),
        px.PassedOver("choosy", "p", customer.price(3), Obstacle.MIN_IMPROVEMENT, "choosy"),
        customer.fill("p", 600, 3, How.PRI, fee=5, auction="#2", order="a"),
        px.AuctionEnded("a", "#2", Ending.FILLED, 0),
        customer.fill("p", 400, 3, How.PRI, fee=4, auction="#3", order="b"),
    ]
    assert customer.brief(customer.go_along("g")) == [("b", "g", 200, 0)]


def test_a_wider_quote_frees_a_held_pri(customer):
    customer.start(spread=2)
    customer.pri("p", 1000, 3)
    assert customer.brief(customer.order(500, min_improvement=3)) == []
    assert customer.brief(customer.quote(spread=5)) == [("o", "p", 500, 3)]


def test_two_orders_meet_at_a_half_cent_midpoint_and_the_later_pays(customer):
    customer.start(spread=5)
    customer.order(400)
    assert customer.opposite(300) == [
        customer.fill("x", 300, "2.5", How.MIDPOINT, fee=3, auction="#1")
    ]


def test_an_opposite_order_ranks_among_pris_by_price_then_age(customer):
    customer.pri("worse", 1000, 4)
    customer.pri("older", 1000, 5)
    customer.opposite(100)
    customer.pri("newer", 1000, 5)
    customer.pri("better", 1000, 6)
    met = [other for _order, other, _shares, _cents in customer.brief(customer.order(5000))]
    assert met == ["better", "older", "x", "newer", "worse"]


@pytest.mark.parametrize(
    ("limit_cents", "cents", "how"),
    [(2, 2, How.AT_LIMIT), (0, 0, How.AT_LIMIT), (5, 5, How.MIDPOINT), (15, 5, How.MIDPOINT)],
)
def test_a_limit_order_meets_an_order_as_near_the_midpoint_as_it_can(
    customer, limit_cents, cents, how
):
    customer.order(400)
    assert customer.opposite(100, price=customer.price(limit_cents)) == [
        customer.fill("x", 100, cents, how, fee=1, auction="#1")
    ]


@pytest.mark.parametrize(("mine", "theirs", "set_by"), [(3, 2, "o"), (2, 3, "x")])
def test_either_minimum_keeps_two_orders_apart_until_the_quote_widens(
    customer, mine, theirs, set_by
):
    customer.start(spread=5)
    customer.order(200, min_improvement=mine)
    assert customer.opposite(200, min_improvement=theirs) == [
        px.PassedOver("x", "o", customer.price("2.5"), Obstacle.MIN_IMPROVEMENT, set_by),
        px.AuctionStarted("x", "#2", customer.crowd, 200, 15_000),
    ]
    assert customer.quote(spread=6)[1:] == [
        customer.fill("x", 200, 3, How.MIDPOINT, fee=2, auction="#1"),
        px.AuctionEnded("o", "#1", Ending.FILLED, 0),
        px.AuctionEnded("x", "#2", Ending.FILLED, 0),
    ]


def test_capacity_and_professional_status_give_no_priority(customer):
    customer.order(100, "pro", capacity=px.Capacity.PRINCIPAL, professional=True)
    customer.order(100, "riskless", capacity=px.Capacity.RISKLESS)
    customer.order(100, "public")
    assert [row[0] for row in customer.brief(customer.opposite(300))] == [
        "pro",
        "riskless",
        "public",
    ]


def test_the_first_response_wins_and_none_rests(customer):
    customer.order(1000)
    assert customer.respond(1, "r1", offset=0) == [
        customer.fill("r1", 1, 0, How.RESPONSE, "0.01", "#1")
    ]
    assert customer.respond(1200, "r2", order="#1", price=customer.price(4)) == [
        customer.fill("r2", 999, 4, How.RESPONSE, fee=5, auction="#1"),
        px.Lapsed("r2", "o", "#1", 201, customer.price(4), Obstacle.FILLED),
        px.AuctionEnded("o", "#1", Ending.FILLED, 0),
    ]
    assert customer.brief(customer.order(100, "next")) == []


def test_a_response_for_all_takes_the_balance_at_the_present_quote(customer):
    customer.order(1000)
    customer.respond(300, "r1", offset=1)
    customer.quote(spread=4)
    assert customer.respond(all=True) == [
        customer.fill("r", 700, 0, How.RESPONSE, fee=5, auction="#1"),
        px.AuctionEnded("o", "#1", Ending.FILLED, 0),
    ]


def test_a_response_past_the_opposite_quote_is_held_there(customer):
    customer.order(1000)
    assert customer.brief(customer.respond(100, "r1", offset=50)) == [("o", "r1", 100, 10)]
    assert customer.brief(customer.respond(100, "r2", price=customer.price(11))) == [
        ("o", "r2", 100, 10)
    ]


def test_a_response_that_misses_the_minimum_lapses_unrefused(customer):
    customer.order(1000, min_improvement=2)
    assert customer.respond(100, offset=1) == [
        px.Lapsed("r", "o", "#1", 100, customer.price(1), Obstacle.MIN_IMPROVEMENT)
    ]
    assert customer.brief(customer.respond(100, "r2", offset=2)) == [("o", "r2", 100, 2)]


def test_routing_ignores_the_minimum_and_never_shrinks_the_quote(customer):
    for order in ("a", "b"):
        assert customer.order(1300, order, seconds=0, route=True, min_improvement=5) == [
            customer.fill(AWAY, 1000, 0, How.ROUTED, order=order),
            px.Returned(order, 300),
        ]


@pytest.mark.parametrize(("limit_cents", "routed"), [(1, False), (0, True), (-3, True)])
def test_routing_needs_a_limit_that_reaches_the_quote(customer, limit_cents, routed):
    events = customer.order(100, price=customer.price(limit_cents), route=True)
    assert events == [customer.fill(AWAY, 100, 0, How.ROUTED) if routed else px.Returned("o", 100)]


def test_a_cancelled_order_is_neither_matched_nor_routed(customer):
    customer.order(500, trader="mm", match=px.Match.HALF, route=True)
    assert customer.apply(Cancel("o")) == [
        px.AuctionEnded("o", "#1", Ending.CANCELLED, 500),
        Cancelled("o", 500),
    ]
    assert customer.wait(30) == [TimePassed(30_000)]
    assert customer.apply(Cancel("o")) == [NothingToCancel("o")]
    assert customer.market.owner_of("o") == "mm"


def test_a_cancelled_indication_no_longer_trades(customer):
    customer.pri("p", 1000, 3)
    customer.go_along("g")
    assert customer.apply(Cancel("p")) == [Cancelled("p", 1000)]
    assert customer.apply(Cancel("g")) == [Cancelled("g", 10_000)]
    assert customer.order(100) == [customer.started(100)]


def test_one_command_tells_of_at_most_twenty_pass_overs(customer):
    for number in range(25):
        customer.order(100, f"o{number}", min_improvement=4)
    for pri in ("p1", "p2"):
        assert sum(isinstance(event, px.PassedOver) for event in customer.pri(pri, 1000, 3)) == 20
