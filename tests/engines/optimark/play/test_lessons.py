from hashlib import sha256
from statistics import mean

import msgspec
import pytest

from engines.optimark.play import robots
from engines.optimark.play.contest import CONTEST
from engines.simulation.activity import Level
from engines.simulation.records import shared_points
from engines.simulation.rehearsal import deal_roles, rehearse, rehearse_round
from tests.engines.optimark.play.builders import (
    ACTIVITY,
    DEADLINE,
    FOUR_CYCLES,
    ONE_CYCLE,
    WITH_CLIENTS,
)


@pytest.mark.parametrize(("seed", "digest"), [(1, "f7de5867be77254c"), (2, "6c2482e09883ad81")])
def test_release_1s_activity_gives_release_1s_journals(seed, digest):
    entries = [entry for played in rehearse(ACTIVITY, 5, seed) for entry in played.entries]
    written = b"\n".join(msgspec.json.encode(tuple(entry)) for entry in entries)
    # Release 1 had no such field, and its journals are read with this as the default.
    assert sha256(written.replace(b',"pending":"0"', b"")).hexdigest()[:16] == digest


@pytest.mark.parametrize("index", [ONE_CYCLE, FOUR_CYCLES, DEADLINE])
def test_with_one_order_sensible_beats_careless(index):
    def mean_score(strategy):
        rounds = (
            rehearse_round(ACTIVITY, index, {"me": "buyer"}, seed, {"me": strategy})
            for seed in range(4)
        )
        return mean(s.total for played in rounds for s in played.scores() if s.trader == "me")

    assert mean_score(robots.sensible) > mean_score(robots.careless)


def test_the_graded_profile_ranks_first_in_a_mixed_class_and_the_lesson_shows():
    strategies = {"thoughtful": CONTEST.thoughtful["buyer"], **CONTEST.mindless_for("buyer")}
    names, roles = list(strategies), deal_roles(WITH_CLIENTS, 2 * len(strategies))
    points = {name: [] for name in names}
    for seed in range(3):
        name_of = {trader: names[(n // 2 + seed) % len(names)] for n, trader in enumerate(roles)}
        seats = {trader: strategies[name] for trader, name in name_of.items()}
        rounds = [rehearse_round(WITH_CLIENTS, index, roles, seed, seats) for index in (1, 2)]
        assert [(each.name, each.holds) for each in CONTEST.findings(rounds)] == [
            ("colours", True),
            ("sizes", True),
        ]
        for earned in (shared_points(played.scores()) for played in rounds):
            for trader, name in name_of.items():
                points[name].append(earned[trader])
    assert max(names, key=lambda name: mean(points[name])) == "thoughtful"


@pytest.mark.parametrize("activity", [ACTIVITY, *map(WITH_CLIENTS.at_level, Level)])
def test_robots_and_the_script_are_never_refused(activity):
    entries = [entry for played in rehearse(activity, 3, seed=1) for entry in played.entries]
    assert sum(entry.actor != "host" for entry in entries) > 50
    assert [entry.refusal for entry in entries if entry.refusal] == []
