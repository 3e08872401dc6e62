"""Limits on a request's size, and on what visitors can leave in the database."""

from datetime import timedelta

import pytest
from django.conf import settings
from django.contrib.sessions.models import Session
from django.utils import timezone

from marketlab.benchmarks.client import PASSWORD, Browser
from marketlab.lessons.models import Learner
from marketlab.practice import drills
from marketlab.rooms import limits, seating
from marketlab.rooms.activities import shipped_activities
from marketlab.sandbox.views import MAX_REQUEST_BYTES
from marketlab.server.request_size import MAX_ADDRESS_BYTES, MAX_BYTES
from marketlab.spreadsheets import reading
from tests.rooms.stepped import SteppedRoom
from tests.server import Server, awaited


def test_the_limit_on_a_request_is_above_the_forms_and_keeps_uploads_off_the_disk():
    roster_in_a_field = reading.MAX_BYTES * 4 / 3
    assert max(MAX_REQUEST_BYTES, roster_in_a_field) < MAX_BYTES
    assert (
        min(settings.FILE_UPLOAD_MAX_MEMORY_SIZE, settings.DATA_UPLOAD_MAX_MEMORY_SIZE) > MAX_BYTES
    )


@pytest.mark.parametrize("name", ["daphne", "uvicorn"])
@awaited
async def test_an_oversized_request_is_refused_with_a_page(data_folder, name):
    (data_folder / "stderr.log").write_text("")
    with Server(data_folder, options=["--server", name]) as server:
        browser, address = Browser(server.url), "/sandbox/primex/"
        assert (await browser.fetch(address, b"x" * MAX_BYTES)).status == 422
        declared = await browser.fetch(address, b"x" * (MAX_BYTES + 1))
        in_chunks = await browser.fetch(address, iter([b"x" * MAX_BYTES, b"x"]))
        for page in (declared, in_chunks):
            assert page.status == 413 and "2.5 MB" in page.text
        page = await browser.fetch("/teach/?" + '"' * MAX_ADDRESS_BYTES)
        assert page.status == 414 and "3,000" in page.text
        assert (await browser.fetch("/teach/?" + '"' * (MAX_ADDRESS_BYTES - 7))).status == 302
        crowded = await browser.submit("/join/", **{f"f{at}": "" for at in range(1001)})
        assert crowded.status == 400 and server.errors == ""


def test_signing_in_clears_expired_sessions(client, instructor):
    instructor.set_password(PASSWORD)
    instructor.save()
    for key, days in (("expired", -1), ("current", 1)):
        Session.objects.create(pk=key, expire_date=timezone.now() + timedelta(days))
    client.post("/sign-in/", {"username": instructor.username, "password": PASSWORD})
    assert {each.pk for each in Session.objects.all()} == {"current", client.session.session_key}


def test_joining_two_learners_keeps_practice_within_its_limit(client, db):
    for code, seeds in (("ONE", range(drills.KEPT)), ("TWO", range(100, 100 + drills.KEPT))):
        learner = Learner.objects.create(code=code)
        for seed in seeds:
            learner.attempts.create(lesson=drills.series("limits", 1), task=seed)
        client.post("/progress/", {"code": code})
    assert Learner.objects.get().attempts.count() == drills.KEPT


def test_a_game_alone_has_fewer_rounds_than_a_class(open_room):
    stopwatch = open_room(students=0).stopwatch
    alone = seating.open_solo_room(shipped_activities()["the-crowd"], "visitor", "")
    (seat,) = SteppedRoom(alone, stopwatch, students=0).students
    for _ in range(limits.MAX_SOLO_ROUNDS_PLAYED):
        assert seat.do("start_round", plan=0)["ok"] and seat.do("end_round")["ok"]
    assert "up to 12 rounds" in seat.do("start_round", plan=0)["text"]
