"""The laptop's address changes. A browser keeps cookies by address, so each has its own client."""

import re

import pytest
from django.test import Client
from django.urls import reverse

from engines.simulation.activity import write_activity
from marketlab.courses import attendance
from marketlab.courses.models import Kind
from marketlab.practice.sets import ProblemSet, set_url
from marketlab.rooms.activities import shipped_activities
from marketlab.web.addresses import computer_name
from tests.courses.classes import FUTURE, assign_lesson, claim, finish, home, join, listed

OLD, NEW = "127.0.0.2:8000", "127.0.0.3:8000"


@pytest.fixture(autouse=True)
def _hosts(settings):
    settings.ALLOWED_HOSTS = ["testserver", "127.0.0.2", "127.0.0.3", f"{computer_name()}.local"]


@pytest.fixture
def room(course):
    file = write_activity(shipped_activities()["the-crowd"]).decode()
    live = course.assignments.create(kind=Kind.LIVE, title="Live", due=FUTURE, activity_file=file)
    return attendance.open_meeting(live, is_another=False)


def at(host):
    return Client(headers={"host": host})


def shown_code(client, course):
    found = re.search(r'id="progress-code">([^<]+)', client.get(home(course)).text)
    return found and found[1]


def test_the_link_is_shown_with_a_warning_only_where_it_may_not_last(course, owner):
    url = course.get_absolute_url()
    assert "keeps its address" not in owner.get(url).text
    page = owner.get(url, headers={"host": OLD}).text
    assert "keeps its address" in page
    assert f"http://{computer_name()}.local:8000{home(course)}" in page


def test_a_student_is_shown_their_code_until_they_have_kept_it(course):
    client, _member = join(course, client=at(OLD))
    assert shown_code(client, course) in client.post(home(course), {"download": ""}).text
    client.post(home(course), {"kept": ""})
    assert shown_code(client, course) is None


@pytest.mark.parametrize(
    ("has_link", "box"), [(True, "progress"), (True, "claim"), (False, "progress")]
)
def test_the_code_brings_back_the_place_and_its_work(course, has_link, box):
    assign_lesson(course)
    member = listed(course)
    code = shown_code(claim(member, at(OLD)), course)
    finish(member)
    page = at(NEW).post(home(course) if has_link else "/course/", {box: code}, follow=True)
    assert (page.context["member"], page.context["line"].grade) == (member, 100)


def test_a_name_or_a_wrong_code_brings_back_nothing(course):
    join(course, client=at(OLD))
    stranger = at(NEW)
    assert 'id="come-back" open' in stranger.post(home(course), {"name": "Student A"}).text
    pages = [stranger.post("/course/", {"progress": "Student A"}).text for _try in range(11)]
    assert "Nobody in a course" in pages[0]
    assert "Too many wrong tries" in pages[-1]
    assert "member" not in stranger.get(home(course)).context


def test_a_member_needs_no_nickname_and_gets_their_seat_back(course, room):
    old, _member = join(course, "Álvarez, Ana", at(OLD))
    url = reverse("join-room", args=[room.code])
    assert "<strong>Ana</strong>" in old.get(url).text
    old.post(url, {"code": room.code})
    before = room.seats.get(nickname="Ana")

    new, way_back = at(NEW), f"/course/?room={room.code}"
    assert way_back in new.post(url, {"code": room.code, "nickname": "Ana"}).text
    assert room.seats.get().visitor == before.visitor
    assert new.post(way_back, {"progress": shown_code(old, course)}).url == url
    assert new.post(url, {"code": room.code}).url == room.get_absolute_url()
    assert room.seats.get().visitor != before.visitor


def test_an_answer_to_a_set_waits_until_its_student_is_known_again(course):
    made = ProblemSet(("limits",), level=1, count=1, seed=1)
    old, _member = join(course, client=at(OLD))
    url, new = old.post(set_url(made)).url, at(NEW)
    sent = {"path": url, "data": {"answer": "1"}, "headers": {"HX-Request": "true"}}
    assert "X-CSRFToken" in new.post(**sent).headers
    new.post(reverse("progress"), {"code": shown_code(old, course)})
    assert "Not yet." in new.post(**sent, follow=True).text
