"""The score strip, passing and the class table, as a class sees them."""

from decimal import Decimal

import pytest

from engines.simulation.activity import Ranking
from engines.simulation.messages import Pass
from engines.simulation.records import standings
from engines.simulation.registry import game_for
from marketlab.rooms import limits
from marketlab.rooms.live.protocol import ClientKind, Region
from marketlab.rooms.live.render.regions import RegionRenderer
from marketlab.rooms.scores import class_table, place_among
from tests.rooms.changed import changed, play_as_robot
from tests.rooms.stepped import INDICATION

GAME = game_for("primex")


def play_round(room, plan):
    room.start(plan)
    play_as_robot(room, 1, 2)
    room.run(20)
    room.console.do("end_round")


def test_a_pending_charge_is_shown_beside_the_score(open_room, monkeypatch):
    room = open_room(activity=changed())
    for charge, is_shown in ((0, False), (-120, True)):
        monkeypatch.setattr(GAME, "_pending_charge", lambda *_, charge=charge: Decimal(charge))
        room.start()
        assert ("comes off if it ends now" in room.students[0].text("own")) is is_shown
        assert ("$120" in room.students[0].text("own")) is is_shown
        room.console.do("end_round")


def test_students_see_their_place_once_scores_differ(open_room):
    room = open_room(activity=changed(shows_place=True))
    room.start(1)
    assert room.students[0].text("place") == ""
    play_as_robot(room, 1, 2)
    room.run(30)
    ranked = standings(room.classroom.round.scores())
    for number, tab in enumerate(room.students, start=1):
        assert tab.text("place") == place_among(*ranked[f"seat-{number}"][:2])


def test_no_place_is_sent_unless_the_activity_shows_it(open_room):
    room = open_room(activity=changed())
    room.start(1)
    room.run(20)
    assert "place" not in room.students[0].regions
    assert "own-place" not in room.students[0].text("own")


def test_places_are_ranked_once_a_second_and_drawn_only_when_they_change(open_room, monkeypatch):
    room = open_room(students=6, activity=changed(shows_place=True))
    room.start(1)
    play_as_robot(room, *range(1, 7))
    drawn, ranked = [], []
    draw, update = RegionRenderer.draw, room.classroom.update_places

    def noting_draw(self, region, subject):
        drawn.append(region)
        return draw(self, region, subject)

    def noting_update():
        ranked.append(update())
        return ranked[-1]

    monkeypatch.setattr(RegionRenderer, "draw", noting_draw)
    monkeypatch.setattr(room.classroom, "update_places", noting_update)
    for _ in range(80):
        room.step(0.25)
    assert 5 < len(ranked) <= 20
    moves = sum(trader.startswith("seat") for moved in ranked for trader in moved)
    assert 0 < drawn.count(Region.PLACE) == moves < 6 * len(ranked)


@pytest.mark.parametrize("can_pass", [True, False])
def test_only_a_role_that_lists_it_may_pass(open_room, monkeypatch, can_pass):
    without = {role: tuple(set(kinds) - {Pass}) for role, kinds in GAME.roles.items()}
    passer = "crowd" if can_pass else "customer"
    monkeypatch.setattr(GAME, "roles", without | {passer: (*without[passer], Pass)})
    room = open_room(activity=changed())
    room.start(1)
    assert room.students[0].do("pass")["ok"] is can_pass


def test_passes_do_not_use_up_a_rounds_commands_even_after_a_restart(open_room, monkeypatch):
    monkeypatch.setattr(GAME, "roles", GAME.roles | {"crowd": (*GAME.roles["crowd"], Pass)})
    monkeypatch.setattr(limits, "MAX_COMMANDS_PER_ROUND", 2)
    room = open_room(activity=changed())
    room.start(3)
    assert [room.students[0].do("pass")["ok"] for _ in range(3)] == [True, True, False]
    room.restart()
    room.console.do("run_clock")
    assert room.students[0].do("pass")["reason"] == "too_many"
    assert room.students[0].do("pri", **INDICATION)["ok"]


def test_the_class_table_has_the_latest_playing_of_each_scored_round(open_room):
    room = open_room(activity=changed(ranking=Ranking.PLACES))
    projector = room.connect(kind=ClientKind.PROJECTOR)
    play_round(room, 0)
    assert "Over the rounds" not in projector.text("board") + room.students[0].text("brief")
    room.start(1)
    room.console.do("end_round")
    play_round(room, 2)
    play_round(room, 1)
    _practice, _replaced, second, first = room.played()
    expected = class_table([first.scores(), second.scores()])
    assert room.classroom.table == expected
    assert "Over the rounds" in projector.text("board")
    assert place_among(*expected["seat-1"][:2]) in room.students[0].text("brief")
    room.restart()
    assert room.classroom.table == expected


def test_an_activity_ranked_by_total_has_no_class_table_and_its_robots_have_names(open_room):
    room = open_room(activity=changed())
    projector = room.connect(kind=ClientKind.PROJECTOR)
    play_round(room, 1)
    assert "Over the rounds" not in projector.text("board") + room.students[0].text("brief")
    assert "Robot Otter" in projector.text("board")


def test_a_removed_student_is_not_counted_as_connected(open_room):
    room = open_room(students=3)
    room.console.do("change_seat", seat=3, is_removed=True)
    assert "2 of 2 connected" in room.console.text("people")
