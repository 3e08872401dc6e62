"""A room that goes wrong keeps what it confirmed, and can always be resumed or ended."""

import pytest
from django.db import OperationalError

from engines.primex.play import GAME
from engines.simulation.messages import ScoreLine
from marketlab.rooms import journal, seating
from marketlab.rooms.live.leases import Fenced, claim
from marketlab.rooms.models import Room
from tests.rooms.stepped import INDICATION


def fail(*_arguments):
    raise RuntimeError("broken")


def test_a_failed_write_undoes_its_whole_batch(room, monkeypatch):
    def refuse(*_arguments):
        raise OperationalError("disk full")

    seating.take_seat(room.model, "late", "Late")
    with monkeypatch.context() as patch:
        patch.setattr(journal, "append", refuse)
        late = room.connect(3)
    assert "could not save" in late.text("status")
    assert room.console.do("run_clock")["ok"]
    assert late.do("pri", **INDICATION)["ok"]


def test_a_round_that_fails_to_start_takes_the_rest_of_its_batch_with_it(room, monkeypatch):
    monkeypatch.setattr(GAME, "script", fail)
    ending = room.console.post(room.console.message("end_round"))
    room.console.send(room.console.message("start_round", plan=0), seconds=0)
    assert room.console.answers[ending]["reason"] == "room_halted"
    assert [each.is_finished for each in room.model.rounds.all()] == [False]


def test_a_round_ended_and_the_next_started_in_one_batch_are_both_kept(room):
    room.console.post(room.console.message("end_round"))
    room.console.do("start_round", plan=0)
    assert [each.is_finished for each in room.model.rounds.all()] == [True, False]
    assert [bool(each.scores()) for each in room.played()] == [True, False]


def test_a_round_whose_script_keeps_failing_can_be_ended_with_scores(room, monkeypatch):
    monkeypatch.setattr(GAME, "script", fail)
    for _ in range(2):
        room.console.do("run_clock")
        room.run(2)
        assert "hit an error" in room.students[0].text("status")
    assert room.console.do("end_round")["ok"]
    assert "in your role" in room.students[0].text("brief")


def test_a_round_that_cannot_even_end_is_abandoned_and_the_next_starts(room, monkeypatch):
    monkeypatch.setattr(GAME, "closing", fail)
    assert not room.console.do("end_round")["ok"]
    room.console.do("end_round")
    assert "kept this round from being scored" in room.console.text("status")
    room.start()
    assert [each.is_finished for each in room.model.rounds.all()] == [True, False]


def test_a_finished_round_keeps_its_results_when_a_rule_changes(room, monkeypatch):
    room.students[0].do("pri", **INDICATION)
    room.run(20)
    room.console.do("end_round")
    result, scores = room.students[0].text("brief"), room.played()[0].scores()
    monkeypatch.setattr(GAME, "_score_lines", lambda *_: [ScoreLine("fees", -99)])
    monkeypatch.setattr(GAME.engine, "apply", fail)
    room.restart()
    assert "in your role" in result
    assert (room.students[0].text("brief"), room.played()[0].scores()) == (result, scores)


@pytest.mark.parametrize("new_rule", [lambda *_: {"other": "brief"}, fail])
def test_a_running_round_is_closed_when_a_rule_changes(room, monkeypatch, new_rule):
    with monkeypatch.context() as patch:
        patch.setattr(GAME, "_brief", new_rule)
        room.restart()
    assert "cannot go on" in room.console.text("status")
    room.start()


def test_of_two_owners_only_the_later_can_write(room):
    claim(room.model.pk)
    client_id = room.students[0].post(room.students[0].message("pri", **INDICATION))
    with pytest.raises(Fenced):
        room.work(0)
    assert room.times_journalled(client_id) == 0


def test_a_quiet_room_notices_that_it_was_deleted(open_room):
    room = open_room()
    Room.objects.all().delete()
    with pytest.raises(Fenced):
        room.run(2)
