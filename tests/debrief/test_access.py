import pytest
from django.test import Client

from tests.debrief.playing import instructor_client, played_room, student_client, unplayed_room

REPLAY = "rounds/1/groups/1/"
HOSTS_PATHS = [
    "debrief/",
    "debrief/slide/1/",
    "debrief/remote/0/",
    "debrief/notes/",
    "orders.csv",
    "trades.csv",
    "scores.csv",
    "results.xlsx",
    "rounds/1/results.xlsx",
    REPLAY,
    REPLAY + "scenario.json",
]
SIGN_IN = 302


def statuses(room, path, method="get"):
    """For the owner, another instructor, the students in seats 1 and 2, and a stranger."""
    clients = (
        instructor_client(),
        instructor_client("other"),
        student_client(1),
        student_client(2),
        Client(),
    )
    return [getattr(each, method)(f"/room/{room.code}/{path}").status_code for each in clients]


def test_only_its_instructor_sees_the_debrief_of_a_class():
    room, _played = played_room()
    expected = [200, 404, SIGN_IN, SIGN_IN, SIGN_IN]
    assert {path: statuses(room, path) for path in HOSTS_PATHS} == dict.fromkeys(
        HOSTS_PATHS, expected
    )
    assert statuses(room, REPLAY, "post") == expected


def test_only_its_player_sees_the_debrief_of_a_solo_room():
    room, _played = played_room(nicknames=["You"], is_solo=True)
    paths = [*HOSTS_PATHS, "report/1/"]
    expected = [404, 404, 200, 404, 404]
    assert {path: statuses(room, path) for path in paths} == dict.fromkeys(paths, expected)


def test_a_report_is_for_its_seat_and_the_instructor():
    room, _played = played_room()
    assert statuses(room, "report/1/") == [200, 404, 200, 404, 404]
    room.seats.filter(number=1).update(is_removed=True)
    assert statuses(room, "report/1/") == [200, 404, 404, 404, 404]


def test_a_round_that_is_still_running_gives_nothing_away():
    room, _played = played_room(nicknames=["You"], is_solo=True)
    room.rounds.update(is_finished=False)
    get = student_client(1).get
    assert get(f"/room/{room.code}/{REPLAY}").status_code == 404
    assert len(get(f"/room/{room.code}/orders.csv").content.splitlines()) == 1
    assert get(f"/room/{room.code}/debrief/").context["slides"] == []
    assert get(f"/room/{room.code}/report/1/").context["sections"] == []


@pytest.mark.parametrize(
    "path",
    ["rounds/2/groups/1/", "rounds/1/groups/0/", f"rounds/1/groups/{10**30}/", "secrets.csv"],
)
def test_what_does_not_exist_is_not_found(path):
    room, _played = played_room()
    assert instructor_client().get(f"/room/{room.code}/{path}").status_code == 404


@pytest.mark.parametrize("path", ["debrief/", "debrief/slide/3/", "debrief/remote/3/"])
def test_before_any_round_the_debrief_says_so(path):
    response = instructor_client().get(f"/room/{unplayed_room().code}/{path}")
    assert "No round has been scored yet." in response.text
