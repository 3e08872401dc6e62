from types import SimpleNamespace

import pytest

from engines.simulation.activity import Level, Ranking
from marketlab.rooms import seating, solo
from marketlab.rooms.live.cluster import active_rooms
from marketlab.rooms.models import Room
from marketlab.rooms.views import joining
from tests.rooms.changed import changed, with_levels, without_levels
from tests.rooms.stepped import SteppedRoom

pytestmark = pytest.mark.django_db

LEVELLED = with_levels(changed(ranking=Ranking.PLACES))
LAST = len(LEVELLED.rounds) - 1


@pytest.fixture
def offer(monkeypatch):
    return lambda each: monkeypatch.setattr(joining, "shipped_activities", lambda: {"game": each})


def alone(stopwatch, level=Level.NORMAL, activity=LEVELLED):
    model = seating.open_solo_room(activity, "me", "crowd", level)
    Room.objects.update(seed=1)
    return SteppedRoom(model, stopwatch, students=0)


def play(room, plan):
    (tab,) = room.students
    assert tab.do("start_round", plan=plan)["ok"]
    assert "Your rivals: Robot " in tab.text("brief")
    tab.do("open_trading")
    room.run(15)
    tab.do("end_round")
    return tab


def test_the_chosen_level_sets_the_robots(client, offer):
    offer(LEVELLED)
    assert 'name="level" value="hard"' in client.get("/play/").text
    client.post("/play/", {"activity": "game", "level": "easy"})
    room = Room.objects.get()
    assert (room.level, {role.robot_seconds for role in room.activity.roles}) == ("easy", {77})
    assert client.post("/play/", {"activity": "game", "level": "absurd"}).status_code == 404


def test_an_activity_without_levels_offers_none(client, offer):
    offer(without_levels(LEVELLED))
    assert 'name="level"' not in client.get("/play/").text
    client.post("/play/", {"activity": "game", "level": "hard"})
    assert Room.objects.get().level == ""


@pytest.mark.parametrize("level, harder", [("easy", "Normal"), ("normal", "Hard"), ("hard", "")])
def test_the_last_round_offers_another_game_and_the_next_level(stopwatch, level, harder):
    room = alone(stopwatch, Level(level))
    assert "Play again" not in play(room, LAST - 1).text("run")
    tab = play(room, LAST)
    assert "Play again" in tab.text("run")
    assert (f"Next level: {harder}" in tab.text("run")) is bool(harder)
    assert tab.text("brief").count('class="verdict">You ') == 2


@pytest.mark.parametrize("full_of_assigned", [False, True])
def test_assigned_and_anonymous_games_never_wait_for_each_other(monkeypatch, full_of_assigned):
    def active(_room_id, is_solo, is_assigned):
        gateway = SimpleNamespace(connections={"tab": None})
        return SimpleNamespace(is_solo=is_solo, is_assigned=is_assigned, gateway=gateway)

    running = {-number: active(0, True, full_of_assigned) for number in range(1, 500)}
    monkeypatch.setattr(active_rooms, "_active_rooms", running)
    monkeypatch.setattr(active_rooms, "ActiveRoom", active)
    assert active_rooms.gateway_for(Room(pk=1, is_assigned=full_of_assigned)) is None
    assert active_rooms.gateway_for(Room(pk=2, is_assigned=not full_of_assigned))


def test_the_result_says_whom_the_student_beat():
    ranks = {"robot-2": 1, "seat-1": 2, "robot-3": 2} | {f"robot-{n}": n for n in range(4, 10)}
    assert solo.whom_you_beat(2, ranks) == (
        "You beat Robot Badger, Robot Falcon, Robot Panda, Robot Lynx and 2 more. "
        "You tied with Robot Fox. You lost to Robot Heron."
    )
    assert solo.whom_you_beat(1, {"seat-1": 1}) == ""
