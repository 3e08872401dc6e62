from statistics import mean

import pytest

from tests.engines.primex.play.study import CONTESTS, improvement, profit, scores

SEEDS = range(1, 5)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_crowd_improves_prices_only_for_a_minimum_or_by_indication(seed):
    responses, minimums, indications = (improvement(index, seed) for index in (1, 2, 3))
    assert responses + 1 < min(minimums, indications)


def test_informed_flow_turns_wins_into_losses_until_the_spread_widens():
    innocent, informed, disguised, wide = (
        mean(profit(index, seed) for seed in SEEDS) for index in (1, 2, 3, 4)
    )
    assert max(informed, disguised) < 0 < min(innocent, wide)


@pytest.mark.parametrize(
    ("name", "role"), [(name, role) for name, roles in CONTESTS.items() for role in roles]
)
def test_a_sensible_strategy_beats_a_careless_one(name, role):
    sensible, careless = (
        sum(mean(scores(name, index, role, each, SEEDS)) for index in (1, 2, 3))
        for each in CONTESTS[name][role]
    )
    assert sensible > careless
