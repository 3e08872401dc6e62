from random import Random

import pytest

from engines.comparison.intervals import Estimate, critical_t, estimate
from engines.comparison.measures import Outcome
from engines.comparison.study import Contrast, Results, Study
from engines.comparison.world import Conditions
from marketlab.compare.markets import one_arm_each


@pytest.mark.parametrize(
    ("degrees", "tabled"),
    [(1, 12.706), (2, 4.303), (3, 3.182), (10, 2.228), (19, 2.093), (120, 1.98)],
)
def test_critical_values_are_the_tabled_ones(degrees, tabled):
    assert critical_t(degrees) == pytest.approx(tabled, abs=0.001)


def test_intervals_from_four_runs_cover_the_truth_19_times_in_20():
    chance = Random(1)
    misses = sum(estimate([chance.gauss(0, 1) for _ in range(4)]).sign != 0 for _ in range(2000))
    assert 70 <= misses <= 130


def test_one_run_gives_no_interval_and_no_verdict():
    assert estimate([3.0]) == Estimate(3.0, None, None)
    assert estimate([3.0]).sign == 0


def test_pairing_cancels_shared_luck():
    first, second, *_ = one_arm_each(Conditions())
    shortfalls = [100, 101, -100, -99, 40, 41]
    outcomes = [Outcome(*[figure] * len(Outcome._fields)) for figure in shortfalls]
    results = Results(Study((first, second), 3, 1), outcomes)
    assert results.estimate(Contrast("shortfall_bp", (second,))).sign == 0
    assert results.estimate(Contrast("shortfall_bp", (second,), (first,))) == (1, 1, 1)
