from random import Random

import msgspec
import pytest

from engines.simulation.messages import Finish
from marketlab.rooms import seating
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.live import processor
from marketlab.rooms.live.protocol import ClientKind
from tests.rooms.stepped import SteppedRoom, Stopwatch


def test_each_deadline_fires_once_over_hours_of_pauses_speeds_and_sleeps(open_room, monkeypatch):
    room, chance = open_room(students=0), Random(1)
    lengths = []
    for _ in range(4):
        room.start()
        lengths.append(60_000)
        while room.classroom.round:
            before = room.console.clock
            assert 0 <= before["now_ms"] < before["ends_ms"] == lengths[-1]
            monkeypatch.setattr(
                processor.time, "time", lambda: chance.uniform(0, 2e9)
            )  # the date jumps
            match chance.randrange(8):
                case 0:
                    room.console.do("pause_clock")
                case 1:
                    room.console.do("set_speed", speed=chance.choice([0.5, 1, 5]))
                case 2:
                    lengths[-1] += 1000 * room.console.do("extend", seconds=1)["ok"]
                case 3:
                    room.step(3600)  # the lid was shut, and every connection has gone
                    room.console = room.connect(kind=ClientKind.CONSOLE)
                    passed_ms = room.console.clock["now_ms"] - before["now_ms"]
                    assert 0 <= passed_ms <= processor.MAX_STEP_MS * before["rate"] + 1
                case _:
                    room.console.do("run_clock")
                    room.step(2)
    ends = [[e.time_ms for e in each.entries if e.command == Finish()] for each in room.played()]
    assert ends == [[length] for length in lengths]
    assert room.stopwatch.seconds > 5 * 3600


def test_a_class_runs_on_without_its_console_and_another_takes_over(room):
    room.console.connection.close()
    room.run(5)
    assert room.students[0].clock["now_ms"] >= 4000
    assert room.connect(kind=ClientKind.CONSOLE).do("pause_clock")["ok"]
    assert "Paused" in room.students[0].text("status")


def test_a_game_played_alone_waits_for_its_student(db):
    alone = seating.open_solo_room(shipped_activities()["the-crowd"], "me", "crowd")
    room = SteppedRoom(alone, Stopwatch(), students=0)
    room.console.connection.close()
    assert room.students[0].do("start_round", plan=0)["ok"]
    room.students[0].connection.close()
    room.run(30)
    assert room.connect(1).clock["now_ms"] < 0


@pytest.mark.parametrize("second_plan, is_same", [(0, True), (1, False)])
def test_a_rerun_has_the_same_draws(open_room, second_plan, is_same):
    room = open_room()
    for plan in (0, second_plan):
        room.start(plan)
        room.run(10)
        room.console.do("end_round")
    first, second = (
        msgspec.json.encode([e.command for e in each.entries if e.actor != "host"])
        for each in room.played()
    )
    assert (first == second) is is_same
