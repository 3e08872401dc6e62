import pytest

from engines.optimark.play import robots
from engines.simulation.rehearsal import rehearse
from tests.engines.optimark.play.builders import ACTIVITY, DEADLINE, FOUR_CYCLES, ONE_CYCLE
from tests.engines.optimark.play.study import lesson, mean_score

SEEDS = range(4)


def test_entering_early_gains_and_shading_hard_leaves_shares():
    found = lesson(ONE_CYCLE, SEEDS)
    assert found["classes where earlier gained"] == len(SEEDS)
    assert found["NONE early"] > found["NONE late"]
    assert found["HARD traded"] < found["NONE traded"]


def test_with_cycles_to_spare_shading_protects_a_late_desk():
    found = lesson(FOUR_CYCLES, SEEDS)
    assert found["HARD late"] > found["SOME late"]


@pytest.mark.parametrize("index", [ONE_CYCLE, FOUR_CYCLES, DEADLINE])
def test_sensible_beats_careless(index):
    assert mean_score(index, robots.sensible, SEEDS) > mean_score(index, robots.careless, SEEDS)


def test_robots_are_never_refused():
    entries = [entry for played in rehearse(ACTIVITY, 13, seed=1) for entry in played.entries]
    assert sum(entry.actor != "host" for entry in entries) > 100
    assert [entry.refusal for entry in entries if entry.refusal] == []
