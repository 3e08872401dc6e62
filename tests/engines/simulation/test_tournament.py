"""The tournament's own arithmetic, on a game whose winner is known."""

from dataclasses import replace
from decimal import Decimal

from msgspec import structs

from engines.simulation.activity import Level, Rival
from engines.simulation.contest import Contest, Finding
from engines.simulation.messages import Announce, Scored, ScoreLine
from engines.simulation.records import shared_points
from engines.simulation.round import Round
from engines.simulation.tournament import THOUGHTFUL, Report, Result, Tournament, Trial
from marketlab.rooms.activities import shipped_activities

FULL = shipped_activities()["informed-flow"]
ROLE = FULL.student_roles[0].name
ACTIVITY = structs.replace(FULL, rounds=(structs.replace(FULL.rounds[-1], seconds=20),))
CONTEST = Contest(
    thoughtful={ROLE: lambda _view, _chance: ()},
    buttons=lambda _view: [],
    findings=lambda rounds: [Finding("rounds", len(rounds), holds=True)],
)
TOURNAMENT = Tournament(ACTIVITY, CONTEST, students=12)


def trial(thoughtful=(1.0, 5), idle=(0.0, 0), idle_is_first=False, holds=True):
    results = [
        Result(ROLE, THOUGHTFUL, thoughtful[1], thoughtful[0], True),
        Result(ROLE, "never acts", idle[1], idle[0], idle_is_first),
    ]
    findings = [Finding("figure", 1, holds)]
    return Trial(results, results, results, findings, findings)


def misses(*trials):
    return Report(TOURNAMENT, trials).misses()


def test_each_target_can_be_met_and_missed():
    assert misses(trial()) == []
    assert misses(trial(idle=(1.0, 0))) == [
        f'{ROLE}: "never acts" ranks as well as thought in a mixed class'
    ]
    assert misses(trial(idle_is_first=True), trial(), trial()) == []
    assert misses(trial(idle_is_first=True), trial()) == [
        f'{ROLE}: "never acts" comes first alone in 50%'
    ]
    for losing in (trial(thoughtful=(1.0, -1), idle=(0.0, -2)), trial(idle=(0.0, 6))):
        assert misses(losing) == [f"{ROLE}: thought gains nothing when everyone else is mindless"]
    assert misses(trial(holds=False), *[trial()] * 9) == []
    assert len(misses(trial(holds=False), *[trial()] * 8)) == 2


def test_every_strategy_gets_its_share_of_seats_and_a_seed_repeats():
    played, names = TOURNAMENT.trial(1), list(TOURNAMENT.strategies(ROLE))
    assert sorted(each.strategy for each in played.mixed) == sorted(names * 2)
    assert [each.strategy for each in played.alone] == names
    assert sum(each.strategy == THOUGHTFUL for each in played.outnumbered) == 1
    assert played == TOURNAMENT.trial(1)


def test_no_strategy_is_faster_than_a_person():
    looked = []

    def hasty(view, _chance):
        looked.append(view.now_ms)
        return [Announce()] * 5

    playing = Round(ACTIVITY, 0, 1)
    playing.deal({"me": ROLE})
    playing.automate("me", hasty, 2, reaction_seconds=1)
    playing.advance(10_000)
    sent = sorted({entry.time_ms for entry in playing.entries if entry.actor == "me"})
    assert sent and all(500 <= at - seen <= 1500 for seen, at in zip(looked, sent, strict=False))


def test_a_class_with_no_findings_does_not_show_the_lesson():
    silent = replace(TOURNAMENT, contest=replace(CONTEST, findings=lambda _rounds: []))
    assert Report(silent, [silent.trial(1)]).lesson_shares == {"mixed": 0, "typical": 0}


def test_equal_scores_share_their_places():
    totals = {"a": 5, "b": 0, "c": 0, "d": 0, "e": -1}
    scores = [Scored(t, "r", 0, 0, (ScoreLine("gain", Decimal(n)),)) for t, n in totals.items()]
    assert shared_points(scores) == {"a": 1, "b": 0.5, "c": 0.5, "d": 0.5, "e": 0}


def test_a_level_changes_only_the_roles_that_have_it():
    role = structs.replace(FULL.roles[0], easy=None, hard=Rival("wary", 1))
    assert role.at_level(Level.EASY) == role.at_level(Level.NORMAL) == role
    hard = role.at_level(Level.HARD)
    assert (hard.robot, hard.robot_seconds) == ("wary", 1)
