import pytest
from django.test import Client
from django.urls import reverse

from marketlab.courses import urls
from marketlab.courses.models import Course
from tests.courses.classes import assign_lesson, finish, home, join
from tests.debrief.playing import instructor_client

ONLY_POSTED = {"assignment-room": 302, "import-roster": 200}
DESTRUCTIVE = {"erase": "", "remove": "", "delete": "", "confirm": "Markets", "remedy": "release"}


@pytest.mark.parametrize("route", urls.OF_A_COURSE, ids=lambda route: route.name)
def test_only_its_owner_opens_a_courses_page(route, course, owner):
    fields = {"activity": "the-crowd", "due": "2030-01-01T10:00", "points": 10}
    owner.post(reverse("assign", args=[course.code, "live"]), fields)
    student, member = join(course)
    parts = {"pk": (member if "student" in route.name else course.assignments.get()).pk}
    parts = {name: parts.get(name, "lesson") for name in route.pattern.converters}
    url = reverse(route.name, kwargs={"code": course.code, **parts})

    colleague = instructor_client("colleague")
    assert colleague.get(url).status_code == colleague.post(url, DESTRUCTIVE).status_code == 404
    for outsider in (student, Client()):
        for response in (outsider.get(url), outsider.post(url, DESTRUCTIVE)):
            assert response.url.startswith(reverse("sign-in"))
    assert course.members.get().learner == member.learner
    response = owner.post(url) if route.name in ONLY_POSTED else owner.get(url)
    assert response.status_code == ONLY_POSTED.get(route.name, 200)


def test_a_course_of_ones_own_opens_nothing_in_another(course):
    assignment, (student, member) = assign_lesson(course), join(course)
    colleague = instructor_client("colleague")
    colleague.post(reverse("courses"), {"title": "Theirs", "time_zone": "UTC"})
    theirs = Course.objects.get(title="Theirs")
    for name, pk in (("course-student", member.pk), ("assignment", assignment.pk)):
        assert colleague.post(reverse(name, args=[theirs.code, pk]), DESTRUCTIVE).status_code == 404
    assert course.code not in colleague.get(reverse("courses")).text
    assert (
        student.get(reverse("courses")).status_code
        == Client().get(reverse("courses")).status_code
        == 302
    )


def test_the_link_shows_nobody_elses_name_or_grade(course, owner):
    assign_lesson(course)
    finish(join(course)[1])
    for visitor in (join(course, "Student B")[0], Client(), owner, instructor_client("colleague")):
        for url in (home(course), reverse("own-courses")):
            page = visitor.get(url).text
            assert "Student A" not in page
            assert 'id="grade"' not in page
    assert Client().get("/course/NOSUCH/").status_code == 404


def test_a_link_that_no_phone_can_reach_is_pointed_out(course, owner, settings):
    for address, is_warned in (("http://127.0.0.1:8000", True), ("https://example.edu", False)):
        settings.PUBLIC_URL = address
        for name in ("course", "claim-slips"):
            page = owner.get(reverse(name, args=[course.code])).text
            assert ("Only this computer" in page) == is_warned
