"""What passes, stand-ins and ties are worth in the gradebook."""

import pytest

from engines.simulation.activity import Ranking
from engines.simulation.messages import Finish, Pass
from engines.simulation.records import standings
from engines.simulation.registry import game_for
from marketlab.courses.attendance import participants
from tests.rooms.changed import changed
from tests.rooms.conftest import instructor, open_room, stopwatch  # noqa: F401

GAME = game_for("primex")


@pytest.fixture
def play(open_room, monkeypatch):  # noqa: F811
    """Seats 1 and 2 pass, 3 is connected and idle, and 4 is away."""
    monkeypatch.setattr(GAME, "roles", {role: (*kinds, Pass) for role, kinds in GAME.roles.items()})

    def played(ranking):
        room = open_room(students=4, activity=changed(ranking=ranking, stand_in_seconds=1))
        room.start(plan=1)
        room.students[3].connection.close()
        room.run(20)
        assert all(tab.do("pass")["ok"] for tab in room.students[:2])
        room.console.do("end_round")
        assert room.model.rounds.get().entries.filter(actor="seat-4").exists()
        return room

    return played


def students(room):
    ranks = participants(room.model, room.model.rounds.get())
    return {trader: rank for trader, rank in ranks.items() if trader.startswith("seat")}


def test_passing_is_taking_part_and_having_a_stand_in_is_not(play):
    room = play(Ranking.TOTAL)
    assert students(room).keys() == {"seat-1", "seat-2"}
    unscored = room.model.rounds.get().entries.filter(
        command__contains=Finish.__struct_config__.tag
    )
    unscored.delete()
    assert students(room) == {"seat-1": 0, "seat-2": 0}


@pytest.mark.parametrize("ranking", Ranking)
def test_ties_share_their_places_only_in_an_activity_ranked_by_places(play, ranking):
    room = play(ranking)
    ranked = standings(room.played()[0].scores())
    own = ranked["seat-1"]
    tied = sum((s.rank, s.score.role) == (own.rank, own.score.role) for s in ranked.values())
    place = own.rank + (tied - 1) / 2 if ranking is Ranking.PLACES else own.rank
    assert tied > 1
    assert students(room)["seat-1"] == pytest.approx((own.out_of - place) / (own.out_of - 1))
