from statistics import mean

import pytest

from engines.primex.play import moves
from engines.primex.play.contest import CONTEST
from engines.simulation.rehearsal import deal_roles, rehearse_round
from engines.simulation.tournament import THOUGHTFUL, Report, Tournament
from tests.engines.primex.play.builders import shipped


def test_thought_wins_informed_flow_and_its_lesson_shows():
    tournament = Tournament(shipped("informed-flow"), CONTEST, students=10)
    assert Report(tournament, [tournament.trial(1)]).misses() == []


@pytest.mark.parametrize("role", ["crowd", "customer", "pamm"])
def test_thought_outscores_every_mindless_strategy_in_the_crowd(role):
    activity = shipped("the-crowd")
    strategies = Tournament(activity, CONTEST, students=0).strategies(role)
    roles = deal_roles(activity, 8) | dict.fromkeys(strategies, role)
    rounds = [rehearse_round(activity, index, roles, 1, strategies) for index in (1, 2, 3)]
    scores = [score for played in rounds for score in played.scores()]
    means = {name: mean(s.total for s in scores if s.trader == name) for name in strategies}
    assert max(means, key=means.get) == THOUGHTFUL


def test_the_crowd_improves_prices_only_for_a_minimum_or_by_indication():
    activity = shipped("the-crowd")
    roles = deal_roles(activity, 16)
    found = CONTEST.findings([rehearse_round(activity, index, roles, 1) for index in (1, 2, 3)])
    assert [(each.name, each.holds) for each in found] == [
        ("minimums", True),
        ("indications", True),
    ]


def test_the_lesson_fails_in_a_class_that_gives_its_cents_away_in_the_race():
    def generous(view, _chance):
        return moves.buttons(view)[-1] if moves.buttons(view) else ()

    activity = shipped("the-crowd")
    roles = deal_roles(activity, 16)
    race = rehearse_round(activity, 1, roles, 1, dict.fromkeys(roles, generous))
    (finding,) = CONTEST.findings([race, rehearse_round(activity, 2, roles, 1)])
    assert not finding.holds
