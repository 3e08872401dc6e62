import pytest

from engines.simulation.round import Round
from marketlab.rooms.live.state.classroom import Classroom
from tests.rooms.stepped import INDICATION


def offer(student):
    answer = student.do("pri", **INDICATION)
    assert student.do("cancel", id=answer["order"])["ok"]
    return answer["order"]


def test_a_seats_ids_are_the_same_whatever_the_others_do(open_room):
    def ids_beside(hidden_orders):
        room = open_room()
        room.start(plan=3)
        mine, theirs = [offer(room.students[0])], []
        theirs += [offer(room.students[1]) for _ in range(hidden_orders)]
        mine.append(offer(room.students[0]))
        assert len({*mine, *theirs}) == 2 + hidden_orders
        return mine

    assert ids_beside(0) == ids_beside(3)


@pytest.mark.parametrize("began_with_serial_ids", [False, True])
def test_a_restored_round_keeps_its_ids_and_gives_none_twice(
    open_room, monkeypatch, began_with_serial_ids
):
    room = open_room()
    with monkeypatch.context() as patch:
        if began_with_serial_ids:
            patch.setattr(
                Classroom, "_new_round", lambda c, plan: Round(c.activity, plan, c.room.seed)
            )
        room.start(plan=3)
    standing = room.students[0].do("pri", **INDICATION)["order"]
    assert (len(standing) < 5) == began_with_serial_ids
    given = [standing]
    for _ in range(2):
        room.restart()
        assert room.console.do("run_clock")["ok"]
        assert room.students[0].do("cancel", id=standing)["ok"]
        given.append(standing := room.students[0].do("pri", **INDICATION)["order"])
    assert len(set(given)) == 3
