from decimal import Decimal

import pytest

from engines.arrowhead import (
    Arrowhead,
    Order,
    PriceRange,
    Rules,
    Setup,
    Start,
    Ticks,
    look_up,
    ticks_around,
)
from engines.errors import InputError
from engines.messages import Side

# The bound, then the tick up to and including it: 2009, from 2010, small.
TICKS = [
    (1_000, 1, 1, "0.1"),
    (2_000, 1, 1, "0.5"),
    (3_000, 5, 1, "0.5"),
    (5_000, 10, 5, 1),
    (10_000, 10, 10, 1),
    (30_000, 10, 10, 5),
    (50_000, 50, 50, 10),
    (100_000, 100, 100, 10),
    (300_000, 100, 100, 50),
    (500_000, 1_000, 500, 100),
    (1_000_000, 1_000, 1_000, 100),
    (3_000_000, None, 1_000, 500),
    (5_000_000, None, 5_000, 1_000),
    (10_000_000, None, 10_000, 1_000),
    (30_000_000, None, 10_000, 5_000),
    (50_000_000, None, 50_000, 10_000),
    (10**10, None, 100_000, 10_000),
]
# The bound, then below it: the limit in 2009 and from 2010, the interval in 2009 and from 2010.
WIDTHS = [
    (100, 30, 30, 5, 5),
    (200, 50, 50, 5, 5),
    (500, 80, 80, 5, 8),
    (700, 100, 100, 10, 10),
    (1_000, 100, 150, 10, 15),
    (1_500, 200, 300, 20, 30),
    (2_000, 300, 400, 30, 40),
    (3_000, 400, 500, 40, 50),
    (5_000, 500, 700, 50, 70),
    (7_000, 1_000, 1_000, 100, 100),
    (10_000, 1_000, 1_500, 100, 150),
    (15_000, 2_000, 3_000, 200, 300),
    (20_000, 2_000, 4_000, 200, 400),
    (30_000, 3_000, 5_000, 300, 500),
    (50_000, 4_000, 7_000, 400, 700),
    (70_000, 5_000, 10_000, 500, 1_000),
    (100_000, 10_000, 15_000, 1_000, 1_500),
    (150_000, 20_000, 30_000, 2_000, 3_000),
    (200_000, 30_000, 40_000, 3_000, 4_000),
    (300_000, 40_000, 50_000, 4_000, 5_000),
    (500_000, 50_000, 70_000, 5_000, 7_000),
    (700_000, 100_000, 100_000, 10_000, 10_000),
    (1_000_000, 100_000, 150_000, 10_000, 15_000),
]
LATER = (Rules.ARROWHEAD, Rules.TODAY)


def widths(rules, price):
    facts = look_up(rules, Decimal(price))
    return facts.limit_width, facts.interval


@pytest.mark.parametrize("row", range(len(TICKS)))
def test_a_tick_holds_from_above_one_bound_up_to_the_next(row):
    bound, old, new, small = TICKS[row]
    for price in (TICKS[row - 1][0] + 1 if row else 1, bound):
        assert [look_up(rules, price).tick for rules in LATER] == [new, new]
        assert look_up(Rules.TODAY, price, Ticks.SMALL).tick == Decimal(small)
        if price < 900_000:
            assert look_up(Rules.BEFORE_ARROWHEAD, price).tick == old


@pytest.mark.parametrize("row", range(len(WIDTHS)))
def test_a_limit_and_an_interval_hold_from_one_bound_to_below_the_next(row):
    bound, old_limit, limit, old_interval, interval = WIDTHS[row]
    start = WIDTHS[row - 1][0] if row else 1
    for price in (start, bound - 1):
        assert widths(Rules.BEFORE_ARROWHEAD, min(price, 899_999)) == (old_limit, old_interval)
        assert [widths(rules, price) for rules in LATER] == [(limit, interval)] * 2
    for scale in (10, 100) if start >= 100_000 else ():
        for price in (start * scale, bound * scale - 1):
            if price < 50_000_000:
                assert widths(Rules.TODAY, price) == (limit * scale, interval * scale)


@pytest.mark.parametrize("price", [50_000_000, 70_000_000, 10**11])
def test_the_widths_are_fixed_from_fifty_million(price):
    assert widths(Rules.ARROWHEAD, price) == (10_000_000, 1_000_000)


@pytest.mark.parametrize(
    ("base", "low", "high"), [(2756, 2256, 3260), (5003, 4000, 6010), (20, 1, 50)]
)
def test_limits_move_outward_to_a_tick_and_stop_at_one_yen(base, low, high):
    assert look_up(Rules.TODAY, base).limits == PriceRange(low, high)


def test_a_quote_between_ticks_moves_outward():
    market = Arrowhead(Setup(Rules.TODAY, Decimal(2998), phase=Start.CONTINUOUS))
    market.apply(Order("me", Side.BUY, 100))
    assert market.quote.price == 3050


@pytest.mark.parametrize(
    ("setup", "place"),
    [
        (Setup(Rules.BEFORE_ARROWHEAD, Decimal(900_000)), "base_price"),
        (Setup(Rules.TODAY, Decimal("0.9")), "base_price"),
        (Setup(Rules.TODAY, Decimal("100.05")), "base_price"),
        (Setup(Rules.TODAY, Decimal(100), unit=0), "unit"),
        (Setup(Rules.ARROWHEAD, Decimal(100), ticks=Ticks.SMALL), "ticks"),
    ],
)
def test_a_set_up_that_cannot_be_used_names_its_fault(setup, place):
    with pytest.raises(InputError) as caught:
        Arrowhead(setup)
    assert str(caught.value).startswith(f"{place}: ")


@pytest.mark.parametrize(
    ("price", "rows"),
    [
        ("3000", [3010, 3005, 3000, 2999, 2998]),
        ("3002.55", [3010, 3005, 3000, 2999]),
        ("9999", [3700, 3695, 3690]),
    ],
)
def test_a_ladder_follows_the_ticks_as_far_as_the_limits(price, rows):
    assert ticks_around(Setup(Rules.TODAY, Decimal(3000)), Decimal(price), 2) == rows
