import csv
import io
from datetime import UTC, datetime, timedelta

import openpyxl
import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from msgspec.structs import replace

from marketlab.courses import forms
from marketlab.courses.formula import Answered, score_questions
from marketlab.courses.models import Course
from marketlab.lessons.catalog import shipped
from marketlab.lessons.models import OwnLesson
from marketlab.practice.sets import KINDS
from marketlab.rooms.activities import shipped_activities
from tests.courses.classes import (
    FUTURE,
    LESSON,
    PAST,
    TASKS,
    assign_lesson,
    finish,
    home,
    join,
    line,
    listed,
)


def assign(owner, course, kind, **fields):
    fields = {"due": "2099-01-01T10:00", "points": 10} | fields
    return owner.post(reverse("assign", args=[course.code, kind]), fields)


def test_each_question_earns_what_the_formula_says():
    late = PAST + timedelta(minutes=1)
    answered = [
        Answered(late - timedelta(seconds=1), True, True),
        Answered(PAST, True, False),
        Answered(PAST, False, False),
        Answered(late, True, True),
    ]
    assert score_questions(Course(), answered, 5, PAST) == ((100 + 80 + 60 + 50) / 5, 4, 5, 2, 1)


def test_the_course_grade_weighs_what_is_finished_or_due(course):
    second, third = list(shipped().values())[1:3]
    assign_lesson(course, points=30)
    assign_lesson(course, PAST, second)
    assign_lesson(course, FUTURE, third)
    _client, member = join(course)
    finish(member)
    finish(member, third.lesson.task_ids[:1], series=third.slug)
    assert [mark.state for mark in line(member).marks] == ["missing", "done", "open"]
    assert line(member).grade == 75


def test_an_extension_an_excuse_and_taking_them_back(course, owner):
    assignment, (_client, member) = assign_lesson(course, PAST), join(course)
    finish(member, when=PAST + timedelta(days=1))
    for terms, grade in (
        ({"due": "2020-01-20T00:00"}, 100),
        ({"is_excused": "on"}, None),
        ({}, 50),
    ):
        owner.post(member.get_absolute_url(), {"allow": "", "assignment": assignment.pk} | terms)
        assert line(member).grade == grade


@pytest.mark.parametrize(
    ("typed", "utc_hour"), [("2027-03-13T12:00", 17), ("2027-03-14T12:00", 16)]
)
def test_due_dates_follow_daylight_saving(course, owner, typed, utc_hour):
    assign(owner, course, "lesson", lessons=[LESSON.slug], due=typed)
    assert course.assignments.get().due.hour == utc_hour
    assert "Mar 2027, 12:00" in join(course)[0].get(home(course)).text


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("2027-03-14T02:30", "clocks change"),
        ("2027-11-07T01:30", "clocks change"),
        ("9999-12-31T23:59", "Choose a year"),
        ("0001-01-01T00:00", "Choose a year"),
    ],
)
def test_a_due_date_that_cannot_be_used_is_refused(course, owner, typed, cause):
    assert cause in assign(owner, course, "lesson", lessons=[LESSON.slug], due=typed).text
    assert not course.assignments.exists()


def test_correcting_the_time_zone_keeps_the_time_on_the_clock(course, owner):
    assign(owner, course, "lesson", lessons=[LESSON.slug])
    settings = {"title": "Markets", "time_zone": "Asia/Tokyo", "save": ""}
    percents = {f"{name}_percent": 10 for name in ("understanding", "late", "profit")}
    owner.post(reverse("course-settings", args=[course.code]), settings | percents)
    assert course.assignments.get().due == datetime(2099, 1, 1, 1, tzinfo=UTC)


def test_a_practice_set_is_linked_and_graded(course, owner):
    assign(owner, course, "practice", title="Set 1", kinds=[next(iter(KINDS))], level=1, count=1)
    assignment, (client, member) = course.assignments.get(), join(course)
    assert assignment.work_url in client.get(home(course)).text
    assert client.get(assignment.work_url, follow=True).status_code == 200
    finish(member, ["1/seed"], series=assignment.series, first_try_right=False)
    assert line(member).grade == 80
    assert "1 of 1 missed it" in owner.get(assignment.get_absolute_url()).text


def test_an_own_lesson_counts_until_it_is_deleted(course, owner):
    own = OwnLesson.objects.create(owner=course.owner, slug="own-a", title="Mine", data=LESSON.data)
    assign(owner, course, "lesson", lessons=[own.slug], due="2020-01-01T00:00")
    client, member = join(course)
    assert line(member).grade == 0
    own.delete()
    assert line(member).grade is None
    assert client.get(home(course)).status_code == 200
    assert "has been deleted" in owner.get(course.assignments.get().get_absolute_url()).text


def test_common_wrong_answers_are_counted_and_stay_text(course, owner):
    assignment = assign_lesson(course)
    for name in "AB":
        finish(join(course, name)[1], TASKS[:1], first_try_right=False, wrong_answers=["<i>"])
    for url in (assignment.get_absolute_url(), reverse("course-questions", args=[course.code])):
        assert "2 students answered <q>&lt;i&gt;</q>" in owner.get(url).text


def test_exports_hold_the_grades_and_no_formula(course, owner):
    assign_lesson(course)
    finish(join(course, "=1+1")[1], first_try_right=False)
    join(course, "Student B")
    text = owner.get(reverse("gradebook-csv", args=[course.code])).content.decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(text)))[1:] == [
        ["'=1+1", "", "", "", "80.0", "80.0"],
        ["Student B", "", "", "", "", ""],
    ]
    data = owner.get(reverse("gradebook-xlsx", args=[course.code])).content
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert (book["Grades"]["A2"].data_type, book["Grades"]["E2"].value) == ("s", 80)
    assert book["Questions"].max_row == 1 + len(TASKS)


def test_the_gradebook_finds_and_sorts_and_asks_no_more_of_a_larger_class(course, owner):
    assign_lesson(course, PAST)
    url, counts = reverse("gradebook", args=[course.code]), []
    for name in "ABC":
        finish(join(course, f"Student {name}")[1], solved=name != "C", first_try_right=name != "C")
        with CaptureQueriesContext(connection) as queries:
            page = owner.get(url, {"order": "grade"}).text
        counts.append(len(queries))
    assert len(set(counts)) == 1
    assert page.index("Student C") < page.index("Student A")
    assert "Student A" not in owner.get(url, {"find": "student b"}).text


def test_a_typed_id_never_stands_beside_the_rosters_in_an_export(course, owner):
    Client().post(home(course), {"name": "Student B", "student_id": "001"})
    listed(course, "Student A", "001")
    text = owner.get(reverse("gradebook-csv", args=[course.code])).content.decode("utf-8-sig")
    rows = [row[:2] for row in csv.reader(io.StringIO(text))]
    assert rows[1:] == [["Student A", "001"], ["Student B", ""]]
    assert "Not on the roster" in owner.get(reverse("gradebook", args=[course.code])).text


def test_a_double_click_assigns_once(course, owner):
    for level in (1, 1, 2):
        assign(owner, course, "practice", title="Set", kinds=["limits"], level=level, count=1)
        assign(owner, course, "live", activity="the-crowd")
    assert [each.kind for each in course.assignments.all()] == ["practice", "live", "practice"]


def test_an_activitys_title_is_made_to_fit_any_database(course, owner, monkeypatch):
    activity = replace(shipped_activities()["the-crowd"], title="\0" + "a" * 299)
    monkeypatch.setattr(forms, "shipped_activities", lambda: {"long": activity})
    assign(owner, course, "live", activity="long")
    assert course.assignments.get().title == "a" * 200


def test_names_are_sorted_and_found_without_regard_to_accents(course, owner):
    for name in ("Zeller", "Öztürk", "Łukasz", "Álvarez", "baker"):
        course.members.create(name=name)
    in_order = ["Álvarez", "baker", "Łukasz", "Öztürk", "Zeller"]
    for page in ("gradebook", "gradebook-csv", "course-students"):
        text = owner.get(reverse(page, args=[course.code])).text
        assert sorted(in_order, key=text.index) == in_order
    found = owner.get(reverse("gradebook", args=[course.code]), {"find": "alvarez"}).text
    assert [name for name in in_order if name in found] == ["Álvarez"]


def test_a_practice_sets_title_is_marked_as_required(course, owner):
    assert "Title (required)" in owner.get(reverse("assign", args=[course.code, "practice"])).text
