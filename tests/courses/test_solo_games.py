from datetime import timedelta
from io import BytesIO

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from msgspec.structs import replace
from openpyxl import load_workbook

from engines.simulation.activity import Ranking
from engines.simulation.messages import Pass
from engines.simulation.records import shared_points
from engines.simulation.registry import game_for
from marketlab.courses import erasure, forms, membership, solo_games
from marketlab.courses.grades import State
from marketlab.courses.models import Course, SoloGame, SoloRound
from marketlab.rooms import limits, seating
from marketlab.rooms.models import Room
from tests.courses.classes import FUTURE, PAST, home, join, line, listed
from tests.rooms.changed import changed, with_levels
from tests.rooms.conftest import stopwatch  # noqa: F401
from tests.rooms.stepped import SteppedRoom

CROWD = with_levels(changed(ranking=Ranking.PLACES))
# A practice round and two scored ones.
SHORT = replace(CROWD, rounds=tuple(replace(plan, seconds=10) for plan in CROWD.rounds[:3]))
FIELDS = {"activity": "short", "level": "hard", "due": "2099-01-01T10:00", "points": 10}


@pytest.fixture
def assign(course, owner, monkeypatch):
    game = game_for("primex")
    monkeypatch.setattr(game, "roles", {role: (*kinds, Pass) for role, kinds in game.roles.items()})
    offered = {
        "short": SHORT,
        "practice": replace(SHORT, rounds=SHORT.rounds[:1]),
        "bell": changed("opening-bell"),
    }
    monkeypatch.setattr(forms, "shipped_activities", lambda: offered)
    return lambda **fields: owner.post(
        reverse("assign", args=[course.code, "solo"]), FIELDS | fields
    )


@pytest.fixture
def assignment(course, assign):
    assign()
    return course.assignments.get()


@pytest.fixture
def start(assignment, stopwatch):  # noqa: F811
    def started(client):
        url = client.post(play_url(assignment)).url
        assert client.get(url).status_code == 200
        Room.objects.update(seed=1)
        return SteppedRoom(Room.objects.get(code=url.split("/")[-2]), stopwatch, students=0)

    return started


def play_url(assignment):
    return reverse("play-solo-game", args=[assignment.course.code, assignment.pk])


def play(room, plans=(0, 1, 2), idle_in=()):
    (tab,) = room.students
    for plan in plans:
        assert tab.do("start_round", plan=plan)["ok"]
        tab.do("open_trading")
        assert plan in idle_in or tab.do("pass")["ok"]
        room.run(11)
    return room


def mark(member):
    return line(member).marks[0]


def test_a_member_plays_it_from_their_page_and_is_graded_as_in_a_class(course, assignment, start):
    (client, member), (_client, other) = join(course), join(course, "Student B")
    page = client.get(home(course)).text
    assert play_url(assignment) in page and "Your best game counts" in page
    room = play(start(client), (0, 1))
    assert room.model.level == "hard"
    assert (mark(member).score.percent, mark(member).state) == (50, State.OPEN)
    assert "Carry on" in client.get(home(course)).text
    play(room, (2,))
    assert (line(member).grade, line(other).grade) == (100, None)
    assert "Play again" in client.get(home(course)).text
    Course.objects.update(profit_percent=50)
    ranks = [shared_points(each.scores())["seat-1"] for each in room.played()[1:]]
    assert line(member).grade == pytest.approx(50 + 25 * sum(ranks))


def test_the_gradebook_and_its_exports_have_it(course, owner, assignment, start):
    client, member = join(course)
    play(start(client))
    assert (
        owner.get(reverse("gradebook-csv", args=[course.code])).text.split()[-1].endswith("100.0")
    )
    workbook = load_workbook(
        BytesIO(owner.get(reverse("gradebook-xlsx", args=[course.code])).content)
    )
    assert [cell.value for cell in workbook["Details"][2]][-5:] == [100, 2, 2, None, 0]
    assert "1 / 1" in owner.get(assignment.get_absolute_url()).text
    assert play_url(assignment) not in owner.get(member.get_absolute_url()).text


def test_the_best_game_counts_and_outlives_its_room(course, start):
    client, member = join(course)
    first = play(start(client), idle_in=(2,))
    assert mark(member).score.percent == 50
    play(start(client))
    play(start(client), idle_in=(1, 2))
    assert Room.objects.get().pk != first.model.pk
    Room.objects.update(created=timezone.now() - timedelta(days=limits.ASSIGNED_ROOM_LIFE_DAYS))
    seating.open_solo_room(SHORT, "a stranger", "")
    assert not Room.objects.filter(is_assigned=True).exists()
    assert line(member).grade == 100


def test_a_round_that_ends_after_the_due_time_earns_the_late_credit(course, assignment, start):
    client, member = join(course)
    play(start(client))
    SoloRound.objects.filter(plan_index=1).update(finished=PAST)
    course.assignments.update(due=PAST)
    assert (line(member).grade, mark(member).state) == (75, State.LATE)
    member.allowances.create(assignment=assignment, due=FUTURE)
    assert (line(member).grade, mark(member).state) == (100, State.DONE)


def test_a_scored_round_is_played_once_in_order_and_to_its_end(course, start):
    room = start(join(course)[0])
    (tab,) = room.students
    assert "in order" in tab.do("start_round", plan=1)["text"]
    for _practice in range(2):
        assert tab.do("start_round", plan=0)["ok"] and tab.do("end_round")["ok"]
    tab.do("start_round", plan=1)
    assert "end_round" not in tab.text("run") and not tab.do("end_round")["ok"]
    tab.do("open_trading")
    room.run(11)
    room.restart()
    assert not room.students[0].do("start_round", plan=1)["ok"]
    assert room.students[0].text("run").count("start_round") == 1


def test_the_limits_on_anonymous_games_neither_refuse_nor_displace_it(course, start, monkeypatch):
    monkeypatch.setattr(limits, "SOLO_ROOMS_PER_VISITOR", 1)
    client, _member = join(course)
    room = start(client).model
    client.post("/play/", {"activity": "the-crowd"})
    monkeypatch.setattr(limits, "MAX_SOLO_ROOMS", 0)
    assert "Too many people" in client.post("/play/", {"activity": "the-crowd"}).text
    assert start(client).model == room
    assert start(join(course, "Student B")[0]).model != room


def test_the_number_of_games_is_limited_and_the_last_is_kept(
    course, assignment, start, monkeypatch
):
    monkeypatch.setattr(solo_games, "MAX_SOLO_GAMES", 1)
    client, _member = join(course)
    play(start(client))
    assert "which is the limit" in client.post(play_url(assignment)).text
    assert Room.objects.exists()


def test_only_a_member_can_start_it_and_only_by_a_form(course, assignment):
    assert Client().post(play_url(assignment)).url == home(course)
    assert join(course)[0].get(play_url(assignment)).status_code == 405
    assert not Room.objects.exists()


def test_a_game_follows_its_student_to_their_place_on_the_roster(course, start):
    client, _typed_in = join(course)
    play(start(client))
    place = listed(course, "Student A")
    client.post(home(course), {"claim": place.printed_code})
    assert line(place).grade == 100


@pytest.mark.parametrize(
    "erase",
    [
        erasure.erase_member,
        membership.release,
        lambda member: erasure.erase_course(member.course),
        lambda member: erasure.remove_assignment(member.course.assignments.get()),
    ],
)
def test_erasing_takes_the_games_and_their_rooms(course, start, erase):
    client, member = join(course)
    play(start(client), (0, 1))
    assert SoloRound.objects.exists()
    erase(member)
    assert not any(model.objects.exists() for model in (Room, SoloGame, SoloRound))


@pytest.mark.parametrize(
    "fields, cause",
    [
        ({"role": "buyer"}, "from another activity"),
        ({"activity": "practice"}, "nothing to grade"),
        ({"level": "absurd"}, "valid choice"),
    ],
)
def test_a_game_that_cannot_be_assigned_is_refused_with_its_cause(course, assign, fields, cause):
    assert cause in assign(**fields).text
    assert not course.assignments.exists()


def test_the_role_is_the_instructors_choice_and_another_level_is_another_assignment(course, assign):
    for level in ("easy", "easy", "hard"):
        assign(level=level, role="customer")
    easy, _hard = course.assignments.all()
    join(course)[0].post(play_url(easy))
    assert (Room.objects.get().level, Room.objects.get().seats.get().role) == ("easy", "customer")
