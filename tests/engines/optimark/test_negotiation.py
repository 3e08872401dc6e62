from decimal import Decimal

import pytest

from engines.optimark import Cycle, ProfileClass
from engines.optimark.events import Key, Negotiated, RunnerUp, Stance, TradedThrough
from tests.engines.optimark.builders import market_with, only

BOOK, CUSTOMER, PRINCIPAL, _CQS = ProfileClass
HALF = (50, 500, 100, 0.5)


def first_pick(*commands):
    return only(Negotiated, market_with(*commands).apply(Cycle()))[0]


def assert_wins(m, pick, pair, key):
    assert (m.pair(pick.buy, pick.sell), pick.runner_up.lost_on) == (pair, key)


def test_the_highest_product_wins_whatever_else(m):
    pick = first_pick(
        m.buy("b", (50, 500, 100, 0.8)),
        m.sell("early", (50, 500, 100, 0.6), class_=BOOK),
        m.sell("s", (50, 200, 200, 0.7)),
    )
    assert pick == Negotiated(
        *m.pair("b", "s"),
        m.price(50),
        200,
        *m.pair(Stance(Decimal("0.8"), False, 0), Stance(Decimal("0.7"), False, 0)),
        earlier=m.side,
        runner_up=RunnerUp(*m.pair("b", "early"), Decimal("0.48"), Key.MUTUAL_PRIORITY),
        tie_breaks=(),
    )


def test_standing_beats_class(m):
    pick = first_pick(
        m.buy("b", HALF), m.sell("block", (50, 500, 500), class_=BOOK), m.sell("s", (50, 100))
    )
    assert_wins(m, pick, ("b", "s"), Key.STANDING)


def test_standing_beats_size_within_a_pair(m):
    seller = m.sell("s", (50, 200), (50, 500, 400))
    assert m.cycle(m.buy("b", HALF), seller)[0] == ("b", "s", 50, 200)


def test_standing_never_outweighs_a_hundredth_of_mutual_priority(m):
    pick = first_pick(
        m.buy("b", (50, 100), (50, 500, 500, 0.9)),
        m.sell("early", (50, 100, 100, 0.8)),
        m.sell("s", (50, 500, 500, 0.9)),
    )
    assert_wins(m, pick, ("b", "s"), Key.MUTUAL_PRIORITY)


@pytest.mark.parametrize(
    ("winners", "losers"),
    [((PRINCIPAL, BOOK), (CUSTOMER, CUSTOMER)), ((BOOK, CUSTOMER), (PRINCIPAL, BOOK))],
)
def test_the_better_class_decides_and_then_the_other(m, winners, losers):
    block = (50, 900, 900, 0.5)
    pick = first_pick(
        m.buy("x", block, class_=losers[0]),
        m.sell("y", block, class_=losers[1]),
        m.buy("b", HALF, class_=winners[0]),
        m.sell("s", HALF, class_=winners[1]),
    )
    assert_wins(m, pick, ("b", "s"), Key.CLASS)


def test_the_earlier_profiles_time_beats_the_laters(m):
    block = (50, 900, 900, 0.5)
    pick = first_pick(m.buy("b", HALF), m.buy("x", block), m.sell("y", block), m.sell("s", HALF))
    assert_wins(m, pick, ("b", "s"), Key.EARLIER_TIME)


def test_the_later_profiles_time_beats_size(m):
    pick = first_pick(m.buy("b", HALF), m.sell("s", (50, 100, 100, 0.5)), m.sell("large", HALF))
    assert_wins(m, pick, ("b", "s"), Key.LATER_TIME)


def test_size_beats_price(m):
    seller = m.sell("s", (48, 200, 100, 0.5), (49, 400, 100, 0.5))
    pick = first_pick(m.buy("b", HALF), seller)
    assert m.trades([pick]) == [("b", "s", 49, 400)]
    assert (pick.runner_up, pick.tie_breaks) == (None, (Key.SIZE, Key.PRICE))


def test_the_earlier_profile_gets_its_best_price_among_equal_products(m):
    buyer = m.buy("b", (48, 500, 500, 0.8), (52, 500, 500, 0.4))
    seller = m.sell("s", (47, 500, 500, 0.3), (51, 500, 500, 0.6))
    assert m.cycle(buyer, seller) == [("b", "s", 47, 500)]
    assert m.cycle(seller, buyer) == [("b", "s", 52, 500)]


def test_the_quote_negotiates_as_the_later_profile(m):
    trades = m.cycle(m.quote(40, 100, 48, 300), m.buy("b", HALF))
    assert trades == [("b", "CQS", 48, 300)]


def test_it_repeats_until_no_pair_is_left(m):
    happened = market_with(
        m.buy("b", HALF), m.sell("t", (50, 900, 100, 0.1)), m.sell("s", (50, 200))
    ).apply(Cycle())
    assert m.trades(happened) == [("b", "s", 50, 200), ("b", "t", 50, 300)]
    last = only(Negotiated, happened)[-1]
    assert m.pair(last.buyer, last.seller)[0].traded_before == 200


def test_a_negotiated_trade_through_is_flagged(m):
    block = (50, 500, 500, 0.5)
    market = market_with(m.quote(51, 100, 60, 100), m.buy("b", block), m.sell("s", block))
    (flag,) = only(TradedThrough, market.apply(Cycle()))
    assert (flag.side, [each.id for each in flag.left_out]) == (m.side, ["CQS"])
