"""Who may open what, and the forms that give seats."""

from random import Random

import pytest
from django.test import Client

from marketlab.accounts.models import Instructor
from marketlab.rooms import limits, seating, urls
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.models import Phase, Room, Seat


@pytest.fixture
def room(instructor):
    return seating.open_room(shipped_activities()["the-crowd"], instructor)


def join(room, nickname, client=None):
    client = client or Client()
    return client, client.post("/join/", {"code": room.code, "nickname": nickname})


def outcome(response):
    if response.status_code != 302:
        return response.status_code
    return response.url.split("/")[1]


OWNER_ONLY = (200, 404, "sign-in", "sign-in")
# The outcome for the owner, another instructor, a student and a stranger.
ACCESS = {
    "get /join/": (200, 200, 200, 200),
    "get /join/recover/": (200, 200, 200, 200),
    "get /join/{}/": (200, 200, "room", 200),
    "get /play/": (200, 200, 200, 200),
    "get /teach/": (200, 200, "sign-in", "sign-in"),
    "get /room/{}/": ("join", "join", 200, "join"),
    "get /room/{}/?as=1": ("join", "join", 200, "join"),
    "get /room/{}/?as=2": (200, "join", 200, "join"),
    "get /room/{}/console/": OWNER_ONLY,
    "get /room/{}/projector/": OWNER_ONLY,
    "get /room/{}/qr.svg": OWNER_ONLY,
    "post /room/{}/test-student/": ("room", *OWNER_ONLY[1:]),
    "post /room/{}/delete/": ("teach", *OWNER_ONLY[1:]),
}


@pytest.mark.parametrize("request_line", ACCESS)
def test_access(room, instructor, request_line):
    owner, colleague, student = Client(), Client(), join(room, "Student")[0]
    owner.force_login(instructor)
    colleague.force_login(Instructor.objects.create_user("colleague"))
    seating.take_seat(room, "", "Test student")
    method, path = request_line.format(room.code).split()
    outcomes = [outcome(getattr(c, method)(path)) for c in (Client(), student, colleague, owner)]
    assert tuple(reversed(outcomes)) == ACCESS[request_line]


def test_the_access_table_names_every_route():
    routes = {"/" + str(each.pattern).replace("<slug:code>", "{}") for each in urls.urlpatterns}
    assert {*routes, "/teach/"} == {line.split()[1].split("?")[0] for line in ACCESS}


def test_no_get_takes_a_seat_or_changes_a_room(room, instructor, client):
    client.force_login(instructor)
    query = {"code": room.code, "nickname": "Scanner", "activity": "the-crowd"}
    for line in ACCESS:
        client.get(line.format(room.code).split()[1], query)
    assert (Seat.objects.count(), Room.objects.count()) == (0, 1)


def test_forms_need_their_token(room):
    assert join(room, "Forged", Client(enforce_csrf_checks=True))[1].status_code == 403


def test_joining_twice_is_one_seat(room):
    client, _response = join(room, "Twice")
    assert outcome(join(room, "Twice", client)[1]) == "room"
    assert room.seats.count() == 1


@pytest.mark.parametrize(
    "change, reason", [({"is_locked": True}, "is locked"), ({"phase": Phase.DEBRIEF}, "finished")]
)
def test_a_closed_room_says_why_and_lets_its_own_students_back(room, change, reason):
    client, _response = join(room, "Early")
    Room.objects.update(**change)
    assert reason in join(room, "Late")[1].text
    assert outcome(join(room, "Early", client)[1]) == "room"


@pytest.mark.parametrize("nickname", ["Same", " sAME ", "Ｓａｍｅ", "Sa\u200bme"])
def test_a_name_never_opens_a_seat(room, nickname):
    join(room, "Same")
    assert "recovery code" in join(room, nickname)[1].context["form"].non_field_errors()[0]


def test_a_recovery_code_moves_the_seat(room):
    old, new = join(room, "Mover")[0], Client()
    typed = {"code": room.code, "recovery_code": "WRONG"}
    assert "No seat in this room" in new.post("/join/recover/", typed).text
    new.post("/join/recover/", typed | {"recovery_code": room.seats.get().recovery_code.lower()})
    assert [outcome(each.get(room.get_absolute_url())) for each in (old, new)] == ["join", 200]


def test_seats_and_rooms_are_limited(room, instructor, client, monkeypatch):
    for name in ("MAX_SEATS", "MAX_ROOMS_PER_INSTRUCTOR", "MAX_SOLO_ROOMS"):
        monkeypatch.setattr(limits, name, 1)
    join(room, "First")
    assert "room is full" in join(room, "Second")[1].text
    client.force_login(instructor)
    assert "Delete one first" in client.post("/teach/", {"activity": "the-crowd"}).text
    assert outcome(client.post("/play/", {"activity": "the-crowd"})) == "room"
    assert outcome(client.post("/play/", {"activity": "the-crowd"})) == "room"  # in place of it
    Room.objects.get(instructor=None).rounds.create(number=1, plan_index=0)
    assert "Too many people" in Client().post("/play/", {"activity": "the-crowd"}).text


def test_a_visitor_keeps_only_their_latest_solo_rooms_and_to_themselves(db, client):
    play = {"activity": "the-crowd", "role": "customer"}
    paths = [client.post("/play/", play).url for _ in range(limits.SOLO_ROOMS_PER_VISITOR + 1)]
    assert [outcome(client.get(path)) for path in paths[:2]] == ["join", 200]
    assert outcome(Client().get(paths[-1])) == "join"
    assert "No room has the code" in join(Room.objects.last(), "Guest")[1].text
    assert set(Seat.objects.values_list("role", flat=True)) == {"customer"}


def test_no_form_fails_on_nonsense(room, instructor):
    chance = Random(1)
    odd = [
        "",
        " ",
        "\0",
        "\u202e",
        "ﷺ" * 20,
        "x" * 5000,
        "%s{0}",
        "²",
        "-1",
        "9" * 30,
        "<b>",
        "../",
    ]
    for _ in range(60):
        client = Client()
        client.force_login(instructor)
        fields = {
            name: chance.choice(odd) if chance.random() < 0.6 else good
            for name, good in {
                "code": room.code,
                "nickname": "Name",
                "recovery_code": "BCDFGHJK",
                "activity": "the-crowd",
                "role": "crowd",
            }.items()
        }
        path = chance.choice(["/join/", "/join/recover/", "/play/", "/teach/"])
        assert client.post(path, fields).status_code in (200, 302, 404)
        assert client.get(room.get_absolute_url(), {"as": chance.choice(odd)}).status_code < 400
