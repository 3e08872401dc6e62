from decimal import Decimal

import pytest

from engines.simulation.messages import STAND_IN_LINE
from engines.simulation.records import PlayedRound
from engines.simulation.rehearsal import deal_roles
from engines.simulation.round import Round
from marketlab.rooms.activities import shipped_activities

every_activity = pytest.mark.parametrize("name", shipped_activities())
AWAY = "seat-1"


def dealt(name):
    activity = shipped_activities()[name]
    playing = Round(activity, 1, seed=1)
    playing.deal(deal_roles(activity, 2))
    return playing


def projected(playing):
    score = playing.game_of(AWAY).score(AWAY)
    return score.total + score.pending


@every_activity
def test_a_stand_in_plays_but_earns_the_student_nothing(name):
    playing = dealt(name)
    before = projected(playing)
    playing.stand_in(AWAY)
    playing.advance(playing.length_ms)
    played = PlayedRound(playing.activity, 1, playing.entries)
    (score,) = (each for each in played.scores() if each.trader == AWAY)
    assert any(entry.actor == AWAY for entry in played.entries)
    assert (score.total, score.lines[-1].kind) == (before, STAND_IN_LINE)
    assert AWAY not in played.ledger.took_part


@every_activity
def test_a_returning_student_finds_their_score_and_no_robot_in_the_seat(name):
    playing = dealt(name)
    playing.advance(5_000)
    before = playing.game_of(AWAY).score(AWAY)
    playing.stand_in(AWAY)
    playing.advance(playing.length_ms // 2)
    playing.hand_back(AWAY)
    after = playing.game_of(AWAY).score(AWAY)
    assert after.total + max(after.pending, before.pending) == before.total + before.pending
    playing.take_entries()
    playing.advance(playing.length_ms)
    assert all(entry.actor != AWAY for entry in playing.entries)


def test_a_charge_that_arose_while_a_student_was_away_is_not_refunded(monkeypatch):
    playing = dealt("informed-flow")
    game = playing.game_of(AWAY)
    playing.stand_in(AWAY)
    monkeypatch.setattr(game, "_pending_charge", lambda _trader: Decimal(-7))
    playing.hand_back(AWAY)
    assert (game.score(AWAY).total, game.score(AWAY).pending) == (0, -7)


@every_activity
def test_a_stand_in_goes_on_after_a_restart(name):
    playing = dealt(name)
    playing.stand_in(AWAY)
    playing.mark_time()
    restored = Round(playing.activity, 1, seed=1)
    restored.restore(playing.entries)
    restored.advance(restored.length_ms)
    assert any(entry.actor == AWAY for entry in restored.entries)
    assert restored.game_of(AWAY).score(AWAY).pending == Decimal(0)
