import pytest
from django.test import Client
from django.urls import reverse

from engines.simulation.records import standings
from marketlab.courses import erasure
from marketlab.courses.models import Course, Member
from marketlab.lessons.models import Attempt, Learner
from marketlab.rooms.models import Room
from tests.courses.classes import LESSON, assign_lesson, finish, home, join, line
from tests.debrief.playing import play


@pytest.fixture
def room(course, owner):
    fields = {"activity": "the-crowd", "due": "2020-01-01T10:00", "points": 10}
    owner.post(reverse("assign", args=[course.code, "live"]), fields)
    for _click in range(2):
        opened = owner.post(
            reverse("assignment-room", args=[course.code, course.assignments.get().pk])
        )
    Room.objects.update(seed=1)
    room = Room.objects.get()
    assert opened.url == reverse("console", args=[room.code])
    return room


def sit(client, room, nickname):
    client.post("/join/", {"code": room.code, "nickname": nickname})
    return room.seats.get(nickname=nickname)


def test_a_member_takes_part_by_sending_an_order(course, room):
    (client, active), (idler, idle) = join(course), join(course, "Student B")
    _client, absent = join(course, "Student C")
    assert reverse("join-room", args=[room.code]) in client.get(home(course)).text
    sit(client, room, "a")
    seat = sit(idler, room, "b")
    assert line(absent).grade is None
    play(room)
    room.rounds.get().entries.filter(actor=seat.trader).delete()
    assert [line(member).grade for member in (active, idle, absent)] == [100, 0, 0]


def test_deleting_a_room_warns_of_its_grades_while_a_course_counts_them(course, room, owner):
    console, warning = reverse("console", args=[room.code]), "grades earned in this room go too"
    assert warning in owner.get(console).text
    assert f"in your course “{course.title}”" in owner.get(console).text
    erasure.remove_assignment(course.assignments.get())
    assert warning not in owner.get(console).text


def test_profit_counts_only_if_chosen(course, room):
    client, member = join(course)
    seat = sit(client, room, "a")
    rank, out_of, _score = standings(play(room).scores())[seat.trader]
    assert (line(member).grade, rank > 1) == (100, True)
    Course.objects.update(profit_percent=50)
    assert line(member).grade == pytest.approx(50 + 50 * (out_of - rank) / (out_of - 1))


def test_a_seat_counts_for_a_late_joiner_and_stays_theirs_on_a_shared_computer(course, room):
    client = Client()
    sit(client, room, "a")
    play(room)
    _client, first = join(course, "Student A", client)
    client.post(reverse("progress"), {"forget": ""})
    _client, second = join(course, "Student B", client)
    assert (line(second).grade, line(first).grade) == (0, 100)


def test_erasing_a_student_leaves_a_nameless_seat_and_the_others_work(course, room, owner):
    assign_lesson(course)
    (client, member), (_client, other) = join(course), join(course, "Student B")
    seat = sit(client, room, "Private")
    finish(member)
    finish(other)
    owner.post(member.get_absolute_url(), {"erase": ""})
    seat.refresh_from_db()
    assert (seat.nickname, seat.visitor) == ("#1", "")
    assert list(Learner.objects.all()) == [other.learner]
    assert line(other).grade == 100


def test_erasing_spares_what_another_course_counts(course):
    other = Course.objects.create(owner=course.owner, title="Other", time_zone="UTC")
    assign_lesson(course)
    assign_lesson(other)
    client, member = join(course)
    finish(member)
    _client, elsewhere = join(other, client=client)
    erasure.erase_course(course)
    assert line(elsewhere).grade == 100


def test_deleting_a_course_needs_its_title_and_spares_only_private_study(course, room, owner):
    assign_lesson(course)
    _client, member = join(course)
    finish(member)
    finish(member, series="private-study")
    url = reverse("course-settings", args=[course.code])
    assert "nothing was deleted" in owner.post(url, {"delete": "", "confirm": "no"}).text
    owner.post(url, {"delete": "", "confirm": "markets"})
    assert not any(model.objects.exists() for model in (Course, Member, Room))
    assert not Attempt.objects.filter(lesson=LESSON.slug).exists()
    assert not Learner.objects.get().is_kept
