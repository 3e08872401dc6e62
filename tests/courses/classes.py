"""Students, and the work that they do."""

from datetime import UTC, datetime

from django.test import Client
from django.urls import reverse

from marketlab.courses import grades
from marketlab.courses.models import Kind
from marketlab.courses.roster.enrolling import enrol
from marketlab.courses.roster.reading import Student
from marketlab.lessons.catalog import shipped

PAST, FUTURE = datetime(2020, 1, 10, 23, 59, tzinfo=UTC), datetime(2099, 1, 1, tzinfo=UTC)
LESSON = next(iter(shipped().values()))
TASKS = LESSON.lesson.task_ids


def home(course):
    return reverse("course-home", args=[course.code])


def join(course, name="Student A", client=None):
    client = client or Client()
    assert client.post(home(course), {"name": name}).status_code == 302
    return client, course.members.get(name=name)


def listed(course, name="Student A", student_id="001"):
    enrol(course, [Student(name, student_id)])
    return course.members.get(student_id=student_id, is_on_roster=True)


def claim(member, client=None):
    member.refresh_from_db()
    client = client or Client()
    assert client.post(home(member.course), {"claim": member.printed_code}).status_code == 302
    member.refresh_from_db()
    return client


def assign_lesson(course, due=FUTURE, file=LESSON, points=10):
    assignment = course.assignments.create(
        kind=Kind.LESSON, series=file.slug, title=file.lesson.title, due=due, points=points
    )
    assignment.note_tasks()  # as the form does
    return assignment


def finish(member, tasks=TASKS, when=PAST, series=LESSON.slug, **record):
    for task in tasks:
        facts = {"solved": True, "first_try_right": True, "finished": when} | record
        member.learner.attempts.create(lesson=series, task=task, **facts)


def line(member):
    return grades.line_of(type(member).objects.get(pk=member.pk))
