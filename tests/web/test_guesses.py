import pytest
from django.test import Client

from marketlab.accounts.models import Instructor
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.seating import open_room, take_seat
from marketlab.web import guesses

pytestmark = pytest.mark.django_db

WAIT = "Too many wrong tries"


@pytest.fixture
def instructor():
    return Instructor.objects.create_user("teacher", password="right password")


@pytest.fixture
def room(instructor):
    return open_room(shipped_activities()["the-crowd"], instructor)


def join(client, code, nickname="A"):
    return client.post("/join/", {"code": code, "nickname": nickname})


def sign_in(client, password):
    return client.post("/sign-in/", {"username": "teacher", "password": password})


def test_a_browser_that_keeps_guessing_room_codes_is_stopped_alone(client, room):
    for _guess in range(guesses.MISSES_PER_BROWSER):
        assert WAIT not in join(client, "AAAAA").text
    assert WAIT in join(client, room.code).text
    assert join(Client(), room.code).status_code == 302


def test_a_guesser_without_cookies_cannot_lock_out_the_class_beside_it(client, room, instructor):
    elsewhere = open_room(room.activity, instructor)
    client.force_login(instructor)
    client.get(f"/room/{room.code}/console/")
    for _guess in range(600):
        join(Client(), "AAAAA")
    assert WAIT in join(Client(), elsewhere.code).text
    assert join(Client(), room.code).status_code == 302
    assert join(Client(REMOTE_ADDR="127.0.0.2"), elsewhere.code).status_code == 302


def test_a_rooms_page_does_not_tell_a_stranger_whether_it_exists(client, room):
    for code in (room.code, "AAAAA"):
        assert client.get(f"/room/{code}/").url == f"/join/{code}/"


def test_recovery_codes_are_throttled(client, room):
    seat = take_seat(room, "someone", "A")

    def recover(code):
        return client.post("/join/recover/", {"code": room.code, "recovery_code": code})

    for _guess in range(guesses.MISSES_PER_BROWSER):
        recover("AAAAAAAA")
    assert WAIT in recover(seat.recovery_code).text


def test_progress_codes_are_throttled(client):
    pages = [client.post("/progress/", {"code": "AAAA"}).text for _guess in range(11)]
    assert [WAIT in page for page in pages] == [False] * 10 + [True]


def test_password_guessing_does_not_lock_out_the_instructors_own_browser(client, instructor):
    sign_in(client, "right password")
    client.post("/sign-out/")
    for _guess in range(30):
        sign_in(Client(), "wrong")
    assert WAIT in sign_in(Client(), "right password").text
    assert sign_in(client, "right password").status_code == 302
