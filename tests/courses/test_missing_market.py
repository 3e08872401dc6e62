"""A course keeps its grades while a plug-in is missing, and never shows a wrong one."""

import html

import pytest
from django.urls import reverse

from engines.simulation.activity import write_activity
from engines.simulation.journal_format import FORMAT
from marketlab.courses.grades import State
from marketlab.courses.models import Kind
from marketlab.kit.registry import market_named
from marketlab.lessons.catalog import shipped
from marketlab.lessons.models import OwnLesson
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.models import Room, RoomRound
from tests.courses.classes import PAST, assign_lesson, finish, home, join, line
from tests.debrief.playing import play
from tests.removal import without_markets

LESSON = shipped()["the-auction-clock"]
GONE = "is not installed or did not load"


def assign(owner, course, kind, **fields):
    fields |= {"due": "2020-01-10T23:59", "points": 10}
    assert owner.post(reverse("assign", args=[course.code, kind]), fields).status_code == 302
    return course.assignments.latest("pk")


def play_live(owner, course, client):
    assignment = assign(owner, course, "live", activity="the-crowd")
    owner.post(reverse("assignment-room", args=[course.code, assignment.pk]))
    room = Room.objects.get()
    client.post("/join/", {"code": room.code, "nickname": "a"})
    play(room)
    return assignment


def text(client, url):
    page = client.get(url)
    assert page.status_code == 200, url
    return html.unescape(page.content.decode(errors="replace"))


def course_page(owner, course, name):
    return text(owner, reverse(name, args=[course.code]))


def test_every_kind_of_assignment_keeps_its_grades_and_says_what_is_missing(course, owner):
    client, member = join(course)
    assign(owner, course, "lesson", lessons=LESSON.slug)
    finish(member, LESSON.lesson.task_ids[:2], series=LESSON.slug)
    kind = market_named("primex").practice[0].name
    problems = assign(owner, course, "practice", title="Set", kinds=kind, level=1, count=4)
    finish(member, ["1/seed"], series=problems.series)
    live = play_live(owner, course, client)

    with without_markets("primex"):
        during = course_page(owner, course, "gradebook-csv")
        assert course_page(owner, course, "course").count(GONE) == 3
        for assignment in course.assignments.all():
            page = text(owner, assignment.get_absolute_url())
            assert GONE in page and "has been deleted" not in page
        assert text(client, home(course)).count(GONE) == 3
        text(owner, member.get_absolute_url())
        for name in ("gradebook", "gradebook-xlsx", "course-questions"):
            course_page(owner, course, name)
        refused = owner.post(reverse("assignment-room", args=[course.code, live.pk]))
        assert refused.status_code == 409 and GONE in refused.text
    assert during == course_page(owner, course, "gradebook-csv")
    assert all(mark.score.percent > 0 for mark in line(member).marks)


def test_an_uploaded_lesson_keeps_its_grades_when_its_kind_of_task_is_gone(course, owner):
    file = shipped()["be-the-router"]
    OwnLesson.objects.create(owner=course.owner, slug="own-a", title="Mine", data=file.data)
    assignment = assign(owner, course, "lesson", lessons="own-a")
    _client, member = join(course)
    finish(member, file.lesson.task_ids, series="own-a")
    with without_markets("routing"):
        assert GONE in text(owner, assignment.get_absolute_url())
        assert line(member).grade == 100


def test_a_missing_lesson_whose_tasks_were_never_noted_withholds_the_grade(course, owner):
    _client, member = join(course)
    assign_lesson(course, PAST, LESSON)
    assign_lesson(course, PAST)
    course.assignments.update(problems={})
    with without_markets("primex"):
        assert line(member).grade is None
        assert "cannot be graded here" in course_page(owner, course, "gradebook")
    assert line(member).grade == 0


@pytest.mark.parametrize("is_excused", [False, True])
def test_a_journal_from_a_newer_version_never_lowers_a_grade(course, owner, is_excused):
    client, member = join(course)
    assign_lesson(course, PAST)
    live = play_live(owner, course, client)
    live.allowances.create(member=member, is_excused=is_excused)
    RoomRound.objects.update(journal_format=FORMAT + 1)

    assert line(member).grade == (0 if is_excused else None)
    if not is_excused:
        marks = {mark.assignment.kind: mark for mark in line(member).marks}
        assert marks[Kind.LIVE].state == State.UNKNOWN
        pages = (reverse("gradebook", args=[course.code]), live.get_absolute_url())
        for url in (*pages, member.get_absolute_url()):
            assert "needs a newer version" in text(owner, url)
        assert "needs a newer version" in text(client, home(course))
        course_page(owner, course, "gradebook-xlsx")
    RoomRound.objects.update(journal_format=FORMAT)
    assert line(member).grade == (0 if is_excused else 50)


def test_a_saved_activity_names_its_missing_plugin(course, owner):
    file = write_activity(shipped_activities()["the-crowd"]).decode()
    saved = course.owner.saved_activities.create(file=file)
    with without_markets("primex"):
        assert GONE in text(owner, reverse("teach"))
        assert owner.get(saved.get_absolute_url()).url == reverse("teach")
        assert text(owner, reverse("export-activity", args=[saved.pk])) == file
