import pytest
from django.db import OperationalError

from engines.simulation.messages import STAND_IN_LINE
from marketlab.rooms import journal
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.live.messages import CommandSent, Subscriber
from marketlab.rooms.live.protocol import ClientKind
from marketlab.rooms.live.state.tokens import token_hash
from marketlab.rooms.models import Room
from tests.rooms.changed import changed
from tests.rooms.live.test_links import OwnersEnd
from tests.rooms.stepped import INDICATION

WAIT = 5
TOLD = "The seat is yours again"


@pytest.fixture
def room(open_room):
    opened = open_room(students=3, activity=changed(stand_in_seconds=WAIT))
    opened.start(plan=3)
    return opened


def stood_in(room):
    return [n for n, seat in room.classroom.seats.items() if room.classroom.is_stood_in(seat)]


def leave(room, number=1, seconds=WAIT + 2):
    room.students[number - 1].connection.close()
    room.run(seconds)


def test_a_robot_takes_the_seat_after_the_wait_and_the_console_says_so(room):
    leave(room, seconds=WAIT - 1)
    assert stood_in(room) == []
    room.run(3)
    assert stood_in(room) == [1]
    assert room.console.text("people").count("Robot stands in") == 1
    assert "1 stand-in" in room.console.text("people")


def test_a_returning_student_has_the_seat_back_and_is_told(room):
    leave(room, seconds=20)
    tab = room.connect(1)
    assert stood_in(room) == []
    assert TOLD in tab.text("brief") and TOLD not in room.students[1].text("brief")
    assert not room.classroom.round.game_of("seat-1").open_ids("seat-1")
    assert tab.do("pri", **INDICATION)["ok"]
    room.console.do("end_round")
    score = room.classroom.results["seat-1"].score
    assert not score.is_absent and score.lines[-1].kind == STAND_IN_LINE
    assert "does not count" in tab.text("brief")


def test_a_command_that_outlives_its_connection_takes_the_seat_back(room):
    leave(room)
    clock, command = room.console.clock, b'{"do": "cancel", "id": "none"}'
    sender = Subscriber(ClientKind.SEAT, "en", 1)
    room.inbox.append(CommandSent(sender, "gone", "late", clock["round"], clock["stamp"], command))
    room.run(2)
    assert room.times_journalled("late") == 1 and stood_in(room) == []


def test_a_sleeping_phone_keeps_its_waiting_order(room):
    order = room.students[0].do("pri", **INDICATION | {"quantity": 5000, "offset": 0})["order"]
    leave(room)
    assert room.classroom.round.game_of("seat-1").open_ids("seat-1") == [order]
    assert stood_in(room) == []


@pytest.mark.parametrize("name", shipped_activities())
def test_a_student_who_is_away_all_round_is_stood_in_for_from_its_start(open_room, name):
    room = open_room(students=3, activity=changed(name, stand_in_seconds=WAIT))
    leave(room)
    room.start(plan=1)
    room.step(1)
    assert stood_in(room) == [1]
    room.run(20)
    room.console.do("end_round")
    rank, out_of, score = room.classroom.results["seat-1"]
    assert score.is_absent and rank == out_of
    assert "you missed this round" in room.connect(1).text("brief")


def test_nobody_is_stood_in_for_while_the_clock_is_paused(room):
    room.console.do("pause_clock")
    leave(room)
    assert stood_in(room) == []


def test_a_stand_in_survives_a_restart_until_its_student_connects(room):
    leave(room)
    room.restart(connected=[2, 3])
    room.console.do("run_clock")
    assert stood_in(room) == [1]
    room.connect(1)
    assert stood_in(room) == []


def test_a_seat_is_handed_back_even_if_the_first_try_is_not_saved(room, monkeypatch):
    def fail(*_arguments):
        raise OperationalError

    leave(room)
    with monkeypatch.context() as failing:
        failing.setattr(journal, "append", fail)
        room.connect(1)
    assert stood_in(room) == [1]
    room.run(1)
    assert stood_in(room) == []


def test_a_student_connected_to_another_process_is_present_until_its_link_breaks(room):
    leave(room)
    other = OwnersEnd()
    room.inbox += other.posted
    room.run(WAIT + 2)
    assert stood_in(room) == []
    other.posted.clear()
    other.link.close()
    room.inbox += other.posted
    room.run(WAIT + 2)
    assert stood_in(room) == [1]


def test_a_removed_seat_has_no_stand_in(room):
    leave(room)
    room.console.do("change_seat", seat=1, is_removed=True)
    room.run(WAIT + 2)
    assert stood_in(room) == []


def test_a_connected_program_keeps_its_seat(room):
    room.console.do("set_room", allows_programs=True)
    token = room.students[0].do("issue_token")["token"]
    program = Subscriber(ClientKind.PROGRAM, "en", 1, token_hash=token_hash(token))
    room.gateway.connect(program, "")
    leave(room)
    assert stood_in(room) == []


@pytest.mark.parametrize("wait, is_solo", [(0, False), (WAIT, True)])
def test_no_robot_stands_in_unless_a_class_asks_for_it(open_room, wait, is_solo):
    room = open_room(activity=changed(stand_in_seconds=wait))
    if is_solo:
        Room.objects.update(instructor=None)
        room.restart()
    room.start()
    leave(room)
    assert stood_in(room) == []
