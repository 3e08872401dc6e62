from decimal import Decimal

import pytest

from engines import primex as px
from engines.messages import Side
from engines.primex import AWAY, PAMM, Ending, Guarantee, How, Match, Obstacle

TWO_CENT = {"trader": "mm", "match": Match.TWO_CENT}
HALF = {"trader": "mm", "match": Match.HALF}


def test_two_cent_takes_the_whole_order_at_the_best_indication(customer):
    customer.pri("p1", 2000, 1)
    customer.pri("p2", 2000, 2, per_auction=100)
    assert customer.order(333, **TWO_CENT) == [
        customer.fill(PAMM, 333, 2, How.TWO_CENT_MATCH, fee="0.8325"),
        px.PassedOver("o", "p2", customer.price(2), Obstacle.TWO_CENT, "o"),
    ]
    assert customer.account("p2").open_shares == 2000


def test_two_cent_takes_the_whole_order_at_the_first_response(customer):
    customer.order(5000, **TWO_CENT)
    assert customer.respond(1, offset=1) == [
        customer.fill(PAMM, 5000, 1, How.TWO_CENT_MATCH, fee="2.5", auction="#1"),
        px.Lapsed("r", "o", "#1", 1, customer.price(1), Obstacle.TWO_CENT),
        px.AuctionEnded("o", "#1", Ending.FILLED, 0),
    ]


def test_a_go_along_sets_off_a_two_cent_match(customer):
    customer.order(400, **TWO_CENT)
    assert customer.go_along("g")[1] == customer.fill(PAMM, 400, 0, How.TWO_CENT_MATCH, 1, "#1")


def test_after_a_crowd_fill_the_two_cent_balance_waits_for_the_end_and_is_free(customer):
    customer.order(1000, **TWO_CENT)
    assert customer.brief(customer.respond(400, "r1", offset=3)) == [("o", "r1", 400, 3)]
    assert customer.respond(600, offset=2) == [
        px.Lapsed("r", "o", "#1", 600, customer.price(2), Obstacle.TWO_CENT)
    ]
    assert customer.wait(15)[1:] == [
        px.AuctionEnded("o", "#1", Ending.TIME_UP, 600),
        customer.fill(PAMM, 600, 0, How.TWO_CENT_BALANCE, auction="#1"),
    ]


def test_an_indication_outside_the_limit_sets_off_no_two_cent_match(customer):
    customer.pri("p", 2000, 1)
    assert customer.order(500, price=customer.price(2), **TWO_CENT) == [
        px.PassedOver("o", "p", customer.price(1), Obstacle.LIMIT, "o"),
        customer.fill(PAMM, 500, 2, How.TWO_CENT_BALANCE),
    ]


@pytest.mark.parametrize("match_first", [True, False])
@pytest.mark.parametrize(("spread", "trades"), [(5, []), (6, [("o", "x", 200, 3)])])
def test_two_cent_meets_an_opposite_order_only_at_three_cents(
    customer, match_first, spread, trades
):
    customer.start(spread)
    steps = [lambda: customer.order(500, **TWO_CENT), lambda: customer.opposite(200)]
    first, second = steps if match_first else reversed(steps)
    assert customer.brief(first() + second()) == trades


def test_two_cent_looks_past_an_opposite_order_to_an_indication(customer):
    customer.start(spread=5)
    customer.opposite(200)
    customer.pri("p", 2000, 1)
    assert customer.brief(customer.order(500, **TWO_CENT)) == [("o", PAMM, 500, 1)]


def test_half_copies_each_fill_and_ends_when_the_crowd_has_had_its_half(customer):
    customer.pri("p", 1000, 3, per_auction=200)
    assert customer.brief(customer.order(1001, **HALF)) == [("o", "p", 200, 3), ("o", PAMM, 200, 3)]
    assert customer.respond(400, offset=1) == [
        customer.fill("r", 300, 1, How.RESPONSE, fee=3, auction="#1"),
        customer.fill(PAMM, 300, 1, How.HALF_MATCH, auction="#1"),
        px.Lapsed("r", "o", "#1", 100, customer.price(1), Obstacle.HALF_USED),
        px.AuctionEnded("o", "#1", Ending.HALF_USED, 1),
        customer.fill(PAMM, 1, 0, How.HALF_BALANCE, auction="#1"),
    ]


def test_block_is_half_for_a_large_order(customer):
    customer.pri("p", 1000, 3)
    assert customer.order(10_000, trader="mm", match=Match.BLOCK, seconds=0) == [
        customer.fill("p", 1000, 3, How.PRI, fee=5),
        customer.fill(PAMM, 1000, 3, How.BLOCK_MATCH),
        customer.fill(PAMM, 8000, 0, How.BLOCK_BALANCE),
    ]


def test_two_half_matches_that_meet_each_copy_the_fill(customer):
    customer.order(1000, **HALF)
    assert customer.brief(customer.opposite(301, **HALF)) == [
        ("o", "x", 150, 5),
        ("o", PAMM, 150, 5),
        (PAMM, "x", 150, 5),
        (PAMM, "x", 1, 10),
    ]
    assert customer.brief(customer.respond(all=True)) == [("o", "r", 350, 0), ("o", PAMM, 350, 0)]


@pytest.mark.parametrize(("limit_cents", "cents"), [(4, 4), (10, 10), (-4, 0)])
@pytest.mark.parametrize("promise", [HALF, TWO_CENT, {"trader": "mm", "guarantee": Guarantee(900)}])
def test_a_pamm_fills_a_limit_order_at_its_limit_held_at_the_quote(
    customer, promise, limit_cents, cents
):
    events = customer.order(500, price=customer.price(limit_cents), **promise)
    assert customer.brief(events) == [("o", PAMM, 500, cents)]


@pytest.mark.parametrize(
    ("guarantee", "taken"), [(Guarantee(quantity=250), 250), (Guarantee(multiple=2), 2000)]
)
def test_a_guarantee_comes_after_the_crowd_and_before_routing(customer, guarantee, taken):
    customer.order(5000, trader="mm", guarantee=guarantee, route=True)
    customer.respond(1000, offset=1)
    assert customer.wait(15)[2:] == [
        customer.fill(PAMM, taken, 0, How.GUARANTEE, auction="#1"),
        customer.fill(AWAY, 1000, 0, How.ROUTED, auction="#1"),
        px.Returned("o", 3000 - taken),
    ]


def cross(customer, quantity=30_000):
    return customer.apply(px.Cross("c", quantity, "mm"))


def test_a_clean_cross_is_free_and_ignores_orders_and_pris_at_the_midpoint(customer):
    customer.opposite(100)
    customer.pri("p", 50_000, 5)
    (trade,) = cross(customer, 10_000)
    assert (trade.buy, trade.sell, trade.quantity) == ("c-buy", "c-sell", 10_000)
    assert (trade.price, trade.how, trade.fee) == (Decimal("20.05"), How.CROSS, 0)


def test_twenty_thousand_better_shares_break_a_cross(customer):
    mine, theirs = f"c-{customer.side}", f"c-{customer.crowd}"
    customer.pri("p6", 15_000, 6)
    customer.pri("p7", 9000, 7, per_auction=5000)
    *first, crossed, returned = cross(customer)
    assert first == [
        px.CrossChallenged(mine, 20_000, 20_000),
        customer.fill("p7", 5000, 7, How.PRI, fee=5, order=mine),
        customer.fill("p6", 15_000, 6, How.PRI, fee=5, order=mine),
    ]
    assert customer.brief([crossed]) == [(mine, theirs, 10_000, 5)]
    assert returned == px.Returned(theirs, 20_000)


def test_a_cap_can_leave_too_little_to_break_a_cross(customer):
    customer.pri("p", 50_000, 6, per_auction=19_999)
    challenged, crossed = cross(customer)
    assert challenged == px.CrossChallenged(f"c-{customer.side}", 19_999, 20_000)
    assert crossed.quantity == 30_000


def test_both_sides_of_a_cross_may_be_broken(customer):
    customer.apply(px.Pri("seller", Side.SELL, 20_000, 6))
    customer.apply(px.Pri("buyer", Side.BUY, 40_000, 6))
    events = cross(customer)
    assert [(e.buy, e.sell, e.quantity) for e in events if isinstance(e, px.Filled)] == [
        ("c-buy", "seller", 20_000),
        ("buyer", "c-sell", 30_000),
    ]
    assert events[-1] == px.Returned("c-buy", 10_000)


@pytest.mark.parametrize(("share", "earned"), [(None, "2.66"), (Decimal("0.5"), "4"), (0, "0")])
def test_a_pamm_receives_a_share_of_the_fees_on_its_orders(customer, share, earned):
    customer.start(pamm_fee_share=share)
    customer.order(2000, trader="mm")
    customer.respond(1000, offset=1)
    customer.opposite(300)
    customer.order(100, "other")
    customer.respond(id="r2", order="other", all=True)
    assert customer.account("mm").fee_share == Decimal(earned)
    assert customer.account("other").fee_share == 0
    customer.apply(px.EndDay())
    assert (
        customer.account("mm").fee_share
        == customer.account("mm").statement.fee_share
        == Decimal(earned)
    )


@pytest.mark.parametrize(
    ("months", "required", "passed"),
    [(0, 0, True), (2, 0, True), (3, 50, True), (5, 50, True), (6, 80, False), (40, 80, False)],
)
def test_the_small_order_test_tightens_by_the_quarter(customer, months, required, passed):
    customer.start(traders={"mm": px.Trader(pamm=True, months_as_pamm=months)})
    customer.order(1099, trader="mm")
    customer.order(1100, "large", trader="mm")
    customer.apply(px.Divert("mm", 1100))
    (diverted,) = customer.apply(px.Divert("mm", 1099))
    assert diverted == px.Diverted("mm", 1099, px.SmallOrderTest(1, 2, required))
    assert diverted.test.passed is passed


def test_exactly_eighty_percent_passes():
    assert px.SmallOrderTest(4, 5, 80).passed
    assert not px.SmallOrderTest(79, 99, 80).passed
