"""What a program is sent, byte for byte."""

import re

import pytest

from engines.simulation.registry import game_for
from marketlab.client.wire import read_view
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.live.render import redraw
from marketlab.rooms.models import Seat
from tests.client.stepped import Program
from tests.rooms.live.test_secrets import HIDDEN_ORDERS, doubled, every_activity


def last_round(open_room, name, programs=(2, 3)):
    room = open_room(name, students=4)
    room.programs = [Program(room, seat) for seat in programs]
    room.start(plan=len(room.classroom.activity.rounds) - 1)
    return room


def heard(room):
    for _tick in range(3):
        room.step(0.01)
    return [re.sub(r'"stamp":\d+', "", raw) for each in room.programs for raw in each.raw]


@every_activity
def test_a_program_gets_exactly_its_seats_view_and_no_name(open_room, name):
    room = last_round(open_room, name)
    room.run(30)
    program, market = room.programs[0], room.classroom.activity.market
    view = room.classroom.round.game_of("seat-2").seat_view("seat-2")
    assert read_view(market, program.state["view"]) == view
    room.console.do("end_round")
    assert program.state["result"]["score"]["trader"] == "seat-2"
    named = re.findall(r"Student|seat-\d|robot-\d|ml_", "".join(program.raw))
    assert set(named) == {"seat-2"}


@every_activity
@pytest.mark.parametrize("per_tick", [1, redraw.PROGRAMS_PER_TICK])
def test_nothing_shows_that_the_true_value_has_moved(open_room, name, per_tick, monkeypatch):
    monkeypatch.setattr(redraw, "PROGRAMS_PER_TICK", per_tick)

    def play(is_moved):
        room = last_round(open_room, name)
        message = room.console.message("move_value", change=1)
        assert room.console.send(message, 0.01)["ok"] if is_moved else not room.step(0.01)
        return heard(room)

    assert play(is_moved=True) == play(is_moved=False)


@pytest.mark.parametrize("name", HIDDEN_ORDERS)
def test_nothing_shows_that_a_hidden_order_has_come(open_room, name):
    def play(orders):
        room = last_round(open_room, name)
        student = room.students[0]
        ids = [student.post(student.message(do, **fields)) for do, fields in orders]
        frames = heard(room)
        assert all(student.answers[each]["ok"] for each in ids)
        return frames

    assert play(HIDDEN_ORDERS[name][:1]) == play([])


@every_activity
def test_nothing_shows_another_seats_brief(open_room, name, monkeypatch):
    usually = heard(last_round(open_room, name))
    game = game_for(shipped_activities()[name].market)
    usual = game._brief
    monkeypatch.setattr(
        game,
        "_brief",
        lambda self, who, role: (doubled if who == "seat-1" else dict)(usual(self, who, role)),
    )
    assert heard(last_round(open_room, name)) == usually


def test_programs_take_turns_but_see_their_own_orders_at_once(open_room, monkeypatch):
    monkeypatch.setattr(redraw, "PROGRAMS_PER_TICK", 1)
    room = last_round(open_room, "block-desk", programs=(1, 2, 3, 4))
    for each in room.programs:
        each.raw.clear()
    for _tick in range(8):
        room.step(0.1)
    assert [sum("state" in f for f in each.frames) for each in room.programs] == [2, 2, 2, 2]
    do, fields = HIDDEN_ORDERS["block-desk"][0]
    for each in room.programs:
        each.post(each.message(do, **fields | {"side": each.state["view"]["brief"]["side"]}))
    room.step(0.1)
    assert all(each.state["view"]["market"]["profiles"] for each in room.programs)


def test_a_view_that_fails_does_not_stop_the_room(open_room, monkeypatch):
    room = last_round(open_room, "block-desk")
    game = room.classroom.round.game_of("seat-2")
    usual = game.seat_view
    monkeypatch.setattr(game, "seat_view", lambda who: 1 / 0 if who == "seat-2" else usual(who))
    room.step()
    broken, other = (each.state for each in room.programs)
    assert (broken["phase"], broken["view"], other["view"]["trader"]) == ("trading", None, "seat-3")


def test_a_program_shares_its_seats_allowance_and_the_token_is_stored_hashed(open_room):
    room = last_round(open_room, "block-desk", programs=(1,))
    (program,), student = room.programs, room.students[0]
    for _each in range(12):
        student.post(student.message("withdraw_profile"))
    assert program.do("withdraw_profile")["reason"] == "too_fast"
    assert program.token not in str(list(Seat.objects.values()))
