from django.test import Client
from django.urls import reverse

from marketlab.courses.models import Course, Kind
from marketlab.practice.sets import ProblemSet
from tests.courses.classes import FUTURE, LESSON, finish, home, join

WAY_BACK = 'href="/course/"'


def test_the_join_page_leads_to_a_browsers_courses(course):
    other = Course.objects.create(owner=course.owner, title="Other", time_zone="UTC")
    client, _member = join(course)
    join(other, client=client)
    assert WAY_BACK in client.get("/join/").text
    page = client.get("/course/").text
    assert page.index(home(other)) < page.index(home(course))


def test_a_finished_lesson_leads_only_members_back(course, owner):
    client, member = join(course)
    finish(member)
    url = reverse("lesson-step", args=[LESSON.slug, "finish"])
    assert [WAY_BACK in each.get(url).text for each in (client, owner)] == [True, False]


def test_a_set_leads_members_back_and_warns_those_whose_work_would_not_count(course, owner):
    made = ProblemSet(("limits",), level=1, count=1, seed=1)
    url = course.assignments.create(
        kind=Kind.PRACTICE, series=made.series, problems=made.as_json(), due=FUTURE
    ).work_url
    client, member = join(course)
    finish(member, ["1/seed"], series=made.series)
    pages = [each.get(url).text for each in (client, owner, Client())]
    assert [WAY_BACK in page for page in pages] == [True, False, False]
    assert ["not in the course" in page for page in pages] == [False, False, True]
