from decimal import Decimal

import pytest

from engines import primex as px
from engines.messages import Side
from engines.primex import AWAY, PAMM, Ending, Guarantee, How, Match, Obstacle

TWO_CENT = {"trader": "mm", "match": Match.TWO_CENT}
HALF = {"trader": "mm", "match": Match.HALF}


def test_two_cent_takes_the_whole_order_at_the_best_indication(desk):
    desk.pri("p1", 2000, 1)
    desk.pri("p2", 2000, 2, per_auction=100)
    assert desk.order(333, **TWO_CENT) == [
        desk.fill(PAMM, 333, 2, How.TWO_CENT_MATCH, fee="0.8325"),
        px.PassedOver("o", "p2", desk.price(2), Obstacle.TWO_CENT, "o"),
    ]
    assert desk.account("p2").open_shares == 2000


def test_two_cent_takes_the_whole_order_at_the_first_response(desk):
    desk.order(5000, **TWO_CENT)
    assert desk.respond(1, offset=1) == [
        desk.fill(PAMM, 5000, 1, How.TWO_CENT_MATCH, fee="2.5", auction="#1"),
        px.Lapsed("r", "o", "#1", 1, desk.price(1), Obstacle.TWO_CENT),
        px.AuctionEnded("o", "#1", Ending.FILLED, 0),
    ]


def test_a_go_along_sets_off_a_two_cent_match(desk):
    desk.order(400, **TWO_CENT)
    assert desk.go_along("g")[1] == desk.fill(PAMM, 400, 0, How.TWO_CENT_MATCH, 1, "#1")


def test_after_a_crowd_fill_the_two_cent_balance_waits_for_the_end_and_is_free(desk):
    desk.order(1000, **TWO_CENT)
    assert desk.brief(desk.respond(400, "r1", offset=3)) == [("o", "r1", 400, 3)]
    assert desk.respond(600, offset=2) == [
        px.Lapsed("r", "o", "#1", 600, desk.price(2), Obstacle.TWO_CENT)
    ]
    assert desk.wait(15)[1:] == [
        px.AuctionEnded("o", "#1", Ending.TIME_UP, 600),
        desk.fill(PAMM, 600, 0, How.TWO_CENT_BALANCE, auction="#1"),
    ]


def test_an_indication_outside_the_limit_sets_off_no_two_cent_match(desk):
    desk.pri("p", 2000, 1)
    assert desk.order(500, price=desk.price(2), **TWO_CENT) == [
        px.PassedOver("o", "p", desk.price(1), Obstacle.LIMIT, "o"),
        desk.fill(PAMM, 500, 2, How.TWO_CENT_BALANCE),
    ]


@pytest.mark.parametrize("match_first", [True, False])
@pytest.mark.parametrize(("spread", "trades"), [(5, []), (6, [("o", "x", 200, 3)])])
def test_two_cent_meets_an_opposite_order_only_at_three_cents(desk, match_first, spread, trades):
    desk.start(spread)
    steps = [lambda: desk.order(500, **TWO_CENT), lambda: desk.opposite(200)]
    first, second = steps if match_first else reversed(steps)
    assert desk.brief(first() + second()) == trades


def test_two_cent_looks_past_an_opposite_order_to_an_indication(desk):
    desk.start(spread=5)
    desk.opposite(200)
    desk.pri("p", 2000, 1)
    assert desk.brief(desk.order(500, **TWO_CENT)) == [("o", PAMM, 500, 1)]


def test_half_copies_each_fill_and_ends_when_the_crowd_has_had_its_half(desk):
    desk.pri("p", 1000, 3, per_auction=200)
    assert desk.brief(desk.order(1001, **HALF)) == [("o", "p", 200, 3), ("o", PAMM, 200, 3)]
    assert desk.respond(400, offset=1) == [
        desk.fill("r", 300, 1, How.RESPONSE, fee=3, auction="#1"),
        desk.fill(PAMM, 300, 1, How.HALF_MATCH, auction="#1"),
        px.Lapsed("r", "o", "#1", 100, desk.price(1), Obstacle.HALF_USED),
        px.AuctionEnded("o", "#1", Ending.HALF_USED, 1),
        desk.fill(PAMM, 1, 0, How.HALF_BALANCE, auction="#1"),
    ]


def test_block_is_half_for_a_large_order(desk):
    desk.pri("p", 1000, 3)
    assert desk.order(10_000, trader="mm", match=Match.BLOCK, seconds=0) == [
        desk.fill("p", 1000, 3, How.PRI, fee=5),
        desk.fill(PAMM, 1000, 3, How.BLOCK_MATCH),
        desk.fill(PAMM, 8000, 0, How.BLOCK_BALANCE),
    ]


def test_two_half_matches_that_meet_each_copy_the_fill(desk):
    desk.order(1000, **HALF)
    assert desk.brief(desk.opposite(301, **HALF)) == [
        ("o", "x", 150, 5),
        ("o", PAMM, 150, 5),
        (PAMM, "x", 150, 5),
        (PAMM, "x", 1, 10),
    ]
    assert desk.brief(desk.respond(all=True)) == [("o", "r", 350, 0), ("o", PAMM, 350, 0)]


@pytest.mark.parametrize(("limit_cents", "cents"), [(4, 4), (10, 10), (-4, 0)])
@pytest.mark.parametrize("promise", [HALF, TWO_CENT, {"trader": "mm", "guarantee": Guarantee(900)}])
def test_a_pamm_fills_a_limit_order_at_its_limit_held_at_the_quote(
    desk, promise, limit_cents, cents
):
    events = desk.order(500, price=desk.price(limit_cents), **promise)
    assert desk.brief(events) == [("o", PAMM, 500, cents)]


@pytest.mark.parametrize(
    ("guarantee", "taken"), [(Guarantee(quantity=250), 250), (Guarantee(multiple=2), 2000)]
)
def test_a_guarantee_comes_after_the_crowd_and_before_routing(desk, guarantee, taken):
    desk.order(5000, trader="mm", guarantee=guarantee, route=True)
    desk.respond(1000, offset=1)
    assert desk.wait(15)[2:] == [
        desk.fill(PAMM, taken, 0, How.GUARANTEE, auction="#1"),
        desk.fill(AWAY, 1000, 0, How.ROUTED, auction="#1"),
        px.Returned("o", 3000 - taken),
    ]


def cross(desk, quantity=30_000):
    return desk.apply(px.Cross("c", quantity, "mm"))


def test_a_clean_cross_is_free_and_ignores_orders_and_pris_at_the_midpoint(desk):
    desk.opposite(100)
    desk.pri("p", 50_000, 5)
    (trade,) = cross(desk, 10_000)
    assert (trade.buy, trade.sell, trade.quantity) == ("c-buy", "c-sell", 10_000)
    assert (trade.price, trade.how, trade.fee) == (Decimal("20.05"), How.CROSS, 0)


def test_twenty_thousand_better_shares_break_a_cross(desk):
    mine, theirs = f"c-{desk.side}", f"c-{desk.crowd}"
    desk.pri("p6", 15_000, 6)
    desk.pri("p7", 9000, 7, per_auction=5000)
    *first, crossed, returned = cross(desk)
    assert first == [
        px.CrossChallenged(mine, 20_000, 20_000),
        desk.fill("p7", 5000, 7, How.PRI, fee=5, order=mine),
        desk.fill("p6", 15_000, 6, How.PRI, fee=5, order=mine),
    ]
    assert desk.brief([crossed]) == [(mine, theirs, 10_000, 5)]
    assert returned == px.Returned(theirs, 20_000)


def test_a_cap_can_leave_too_little_to_break_a_cross(desk):
    desk.pri("p", 50_000, 6, per_auction=19_999)
    challenged, crossed = cross(desk)
    assert challenged == px.CrossChallenged(f"c-{desk.side}", 19_999, 20_000)
    assert crossed.quantity == 30_000


def test_both_sides_of_a_cross_may_be_broken(desk):
    desk.apply(px.Pri("seller", Side.SELL, 20_000, 6))
    desk.apply(px.Pri("buyer", Side.BUY, 40_000, 6))
    events = cross(desk)
    assert [(e.buy, e.sell, e.quantity) for e in events if isinstance(e, px.Filled)] == [
        ("c-buy", "seller", 20_000),
        ("buyer", "c-sell", 30_000),
    ]
    assert events[-1] == px.Returned("c-buy", 10_000)


@pytest.mark.parametrize(("share", "earned"), [(None, "2.66"), (Decimal("0.5"), "4"), (0, "0")])
def test_a_pamm_receives_a_share_of_the_fees_on_its_orders(desk, share, earned):
    desk.start(pamm_fee_share=share)
    desk.order(2000, trader="mm")
    desk.respond(1000, offset=1)
    desk.opposite(300)
    desk.order(100, "other")
    desk.respond(id="r2", order="other", all=True)
    assert desk.account("mm").fee_share == Decimal(earned)
    assert desk.account("other").fee_share == 0
    desk.apply(px.EndDay())
    assert desk.account("mm").fee_share == desk.account("mm").statement.fee_share == Decimal(earned)


@pytest.mark.parametrize(
    ("months", "required", "passed"),
    [(0, 0, True), (2, 0, True), (3, 50, True), (5, 50, True), (6, 80, False), (40, 80, False)],
)
def test_the_small_order_test_tightens_by_the_quarter(desk, months, required, passed):
    desk.start(traders={"mm": px.Trader(pamm=True, months_as_pamm=months)})
    desk.order(1099, trader="mm")
    desk.order(1100, "large", trader="mm")
    desk.apply(px.Divert("mm", 1100))
    (diverted,) = desk.apply(px.Divert("mm", 1099))
    assert diverted == px.Diverted("mm", 1099, px.SmallOrderTest(1, 2, required))
    assert diverted.test.passed is passed


def test_exactly_eighty_percent_passes():
    assert px.SmallOrderTest(4, 5, 80).passed
    assert not px.SmallOrderTest(79, 99, 80).passed
