import pytest
from django.test import Client
from django.urls import reverse

from marketlab.courses import membership
from marketlab.lessons.models import Learner
from tests.courses.classes import assign_lesson, claim, finish, home, join, line, listed


def is_in(client, course):
    return "To do" in client.get(home(course)).text


def test_a_get_joins_nobody_and_uses_no_code(course, client):
    member = listed(course)
    assert member.printed_code in client.get(home(course), {"claim": member.printed_code}).text
    assert not Learner.objects.exists()
    assert is_in(claim(member), course)


def test_joining_twice_is_one_kept_member(course):
    client, member = join(course)
    client.post(home(course), {"name": "Student B"})
    assert list(course.members.all()) == [member]
    assert member.learner.is_kept
    assert client.get("/course/").url == home(course)


def test_typing_a_members_name_takes_nothing(course, client):
    join(course)
    assert "already has someone" in client.post(home(course), {"name": "ｓtudent\u200b  a"}).text
    assert not is_in(client, course)


def test_with_a_roster_neither_name_nor_id_nor_a_used_code_opens_a_place(course, client):
    member = listed(course)
    code = member.claim_code
    assert "needs a claim code" in client.post(home(course), {"name": member.name}).text
    claim(member)
    for typed in (code, member.student_id, "-"):
        assert "No place in this course" in client.post(home(course), {"claim": typed}).text
    assert not is_in(client, course)


@pytest.mark.parametrize("field", ["claim", "progress"])
def test_guessing_codes_is_slowed(course, client, field):
    right = {"progress": join(course, "Student B")[1].learner.code}
    right["claim"] = listed(course).claim_code
    for _guess in range(10):
        client.post(home(course), {field: "WRONG"})
    assert "Too many" in client.post(home(course), {field: right[field]}).text


def test_guessing_links_is_slowed_but_keeps_no_member_out(course, client):
    student, _member = join(course)
    for guesser in (client, student):
        assert {guesser.get("/course/WRONG/").status_code for _guess in range(10)} == {404}
    assert client.get(home(course)).status_code == client.get("/course/WRONG/").status_code == 429
    assert is_in(student, course)
    assert Client().get(home(course)).status_code == 200


def test_a_name_typed_before_the_roster_came_needs_the_code_and_keeps_its_work(course):
    assign_lesson(course)
    client = Client()
    client.post(home(course), {"name": "Student A", "student_id": "001"})
    finish(course.members.get())
    member = listed(course)
    assert member.learner is None
    claim(member, client)
    assert list(course.members.all()) == [member]
    assert line(member).grade == 100


def test_one_browser_cannot_hold_two_places(course):
    client, other = claim(listed(course)), listed(course, "Student B", "002")
    refused = client.post(home(course), {"claim": other.claim_code})
    assert "already in the course as Student A" in refused.text
    assert is_in(claim(other), course)


def test_the_progress_code_carries_the_place_either_way(course):
    _phone, member = join(course)
    laptop = Client()
    assert "Nobody in this course" in laptop.post(home(course), {"progress": "WRONG"}).text
    laptop.post(home(course), {"progress": member.learner.code})
    assert is_in(laptop, course)
    outsider = Learner.objects.create(code="BBBBBBBBBBBB")
    laptop.post(reverse("progress"), {"code": outsider.code})
    assert course.members.get().learner == outsider


def test_two_classmates_cannot_share_one_record(course):
    (_a, first), (client, second) = join(course), join(course, "Student B")
    finish(second)
    refused = client.post(reverse("progress"), {"code": first.learner.code})
    assert "two different places" in refused.text
    assert not first.learner.attempts.exists()
    assert "Student B" in client.get(home(course)).text


def test_a_new_code_moves_the_place_and_only_this_courses_work(course, owner):
    assign_lesson(course)
    lost, member = join(course)
    finish(member, first_try_right=False)
    finish(member, series="another-course")
    owner.post(member.get_absolute_url(), {"remedy": "new-code"})
    assert is_in(lost, course)
    found, second_try = join(course, "Student A again")
    finish(second_try)
    claim(member, found)
    assert (is_in(found, course), is_in(lost, course)) == (True, False)
    assert line(member).grade == 80
    assert not member.learner.attempts.filter(lesson="another-course").exists()


def test_swapped_claims_are_put_right_and_work_follows_its_author(course):
    assign_lesson(course)
    first, second = listed(course), listed(course, "Student B", "002")
    really_second, really_first = claim(first), claim(second)
    finish(first)
    membership.release(first)
    membership.release(second)
    claim(first, really_first)
    claim(second, really_second)
    assert (line(first).grade, line(second).grade) == (None, 100)


def test_a_full_course_says_so(course, client, monkeypatch):
    monkeypatch.setattr(membership, "MAX_MEMBERS", 1)
    join(course)
    assert "up to 1 students" in client.post(home(course), {"name": "Student B"}).text


def test_typing_a_members_id_is_refused(course, client):
    Client().post(home(course), {"name": "Student A", "student_id": "a001"})
    refused = client.post(home(course), {"name": "Student B", "student_id": "Ａ001"})
    assert "someone with that ID" in refused.text
    assert course.members.count() == 1


def test_scanning_a_used_slip_again_asks_for_no_code(course):
    member = listed(course)
    code = member.printed_code
    page = claim(member).get(home(course), {"claim": code}).text
    assert "already in the course as Student A" in page
    assert 'name="claim"' not in page


def test_a_roster_holds_an_id_once(course, owner):
    member = listed(course)
    added = {"add": "", "name": "Student B", "student_id": member.student_id}
    assert "has that ID" in owner.post(reverse("course-students", args=[course.code]), added).text
    owner.post(member.get_absolute_url(), {"save": "", "name": "Renamed", "student_id": "001"})
    assert course.members.get().name == "Renamed"
