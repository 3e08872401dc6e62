from decimal import Decimal
from itertools import accumulate
from random import Random

from hypothesis import given

from engines.messages import Side
from engines.optimark import Profile, grid_from_regions, regions_from_grid
from tests.engines.optimark.builders import region, seeds
from tests.engines.optimark.twin import first_priority

AT_50 = [Decimal(50)]


def test_the_first_ten_columns_make_a_plain_limit_order():
    assert regions_from_grid(Side.BUY, AT_50, [[10] * 10 + [0] * 40]) == (region(50, 10_000),)


def test_one_column_alone_makes_all_or_none():
    regions = regions_from_grid(Side.SELL, AT_50, [[0] * 49 + [10]])
    assert regions == (region(50, 50_000, 50_000),)


def test_a_row_that_repeats_a_worse_price_adds_no_region(m):
    prices = [m.price(50), m.price(51)]
    assert regions_from_grid(m.side, prices, [[7], [7]]) == m.buy("b", (51, 1000, 100, 0.7)).regions


def test_trading_lowers_each_size_to_the_least_on_its_way():
    regions = regions_from_grid(Side.BUY, AT_50, [[5, 10, 8, 10, 10]])
    assert grid_from_regions(Side.BUY, regions, AT_50, 5, traded=1000) == [[5, 8, 8, 10, 0]]
    assert grid_from_regions(Side.BUY, regions, AT_50, 5, traded=100, cap=3000) == [[5, 8, 0, 0, 0]]


@given(seeds)
def test_a_drawing_reads_back_filled_in_with_the_lower_priority_between_columns(seed):
    chance = Random(seed)
    side = chance.choice(list(Side))
    worst_first = [Decimal(50 - side.sign * row) for row in range(4)]
    rows = [[chance.choice((0, 0, 3, 7, 10)) for _ in range(5)] for _ in worst_first]
    filled = list(accumulate(rows, lambda worse, row: list(map(max, worse, row))))
    profile = Profile("p", side, regions_from_grid(side, worst_first, rows))
    assert grid_from_regions(side, profile.regions, worst_first, 5) == filled
    for price, row in zip(worst_first, filled, strict=True):
        between = [first_priority(profile, price, size) for size in range(500, 5000, 1000)]
        assert between == [row[0], *map(min, row, row[1:])]
