"""Journals are read through the upgrade steps, and one from a newer version is left alone."""

import pytest
from django.db.models import Value
from django.db.models.functions import Replace

from engines.errors import Unavailable
from engines.simulation import journal_format
from marketlab.rooms import journal
from marketlab.rooms.models import JournalEntry, RoomRound
from tests.debrief.conftest import worker_tasks  # noqa: F401
from tests.debrief.playing import instructor_client, played_room, student_client
from tests.rooms.conftest import instructor, open_room, room, stopwatch  # noqa: F401
from tests.rooms.stepped import INDICATION


def from_format_1(market, command, events):
    assert market == "primex"
    if command["do"] == "stop":
        command["do"] = "finish"
    for event in events:
        if "part" in event:
            event["role"] = event.pop("part")


def rows():
    return list(JournalEntry.objects.values_list("command", "events"))


def become_format_2(monkeypatch):
    """As if format 1 had called one command and one field by other names."""
    before = rows()
    JournalEntry.objects.update(
        command=Replace("command", Value('"finish"'), Value('"stop"')),
        events=Replace("events", Value('"role":'), Value('"part":')),
    )
    assert rows() != before
    monkeypatch.setattr(journal_format, "FORMAT", 2)
    monkeypatch.setitem(journal_format.UPGRADES, 1, from_format_1)


def test_every_older_format_has_its_step():
    assert set(journal_format.UPGRADES) == set(range(1, journal_format.FORMAT))


def test_a_finished_round_reads_the_same_through_an_upgrade(monkeypatch):
    finished, played = played_room()
    become_format_2(monkeypatch)
    stored, row = rows(), finished.rounds.get()
    assert journal.played_round(finished, row).entries == played.entries
    assert journal.final_scores(finished, row) == played.scores()
    assert "Leaderboard" in instructor_client().get(f"/room/{finished.code}/debrief/").text
    assert rows() == stored


def test_a_running_round_goes_on_after_an_upgrade(room, monkeypatch):  # noqa: F811
    assert room.students[0].do("pri", **INDICATION)["ok"]
    (before,) = room.played()
    become_format_2(monkeypatch)
    room.restart()
    assert room.console.do("end_round")["ok"]
    (after,) = room.played()
    assert after.entries[: len(before.entries)] == before.entries
    assert after.scores()
    assert RoomRound.objects.get().journal_format == 2
    assert not any('"part":' in events for _command, events in rows())


@pytest.mark.parametrize(
    "page", ["console/", "projector/", "debrief/", "results.xlsx", "", "report/1/"]
)
def test_a_journal_from_a_newer_version_is_explained_and_kept(page):
    newer, _played = played_room()
    RoomRound.objects.update(journal_format=journal_format.FORMAT + 1)
    stored = rows()
    client = student_client(1) if page in ("", "report/1/") else instructor_client()
    response = client.get(f"/room/{newer.code}/{page}")
    assert response.status_code == 409
    assert "A newer version of MarketLab wrote this room" in response.text
    assert rows() == stored


def test_a_newer_running_round_is_not_closed(room):  # noqa: F811
    RoomRound.objects.update(journal_format=journal_format.FORMAT + 1)
    with pytest.raises(Unavailable):
        room.restart()
    assert not RoomRound.objects.get().is_finished
