from types import SimpleNamespace

import pytest

from marketlab.accounts.models import Instructor
from marketlab.rooms import seating
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.live import processor
from marketlab.rooms.live.delivery import token_bucket
from tests.rooms.stepped import SteppedRoom, Stopwatch


@pytest.fixture
def instructor(db):
    return Instructor.objects.create_user("owner")


@pytest.fixture
def stopwatch(monkeypatch):
    stopwatch = Stopwatch()
    monkeypatch.setattr(token_bucket, "time", SimpleNamespace(monotonic=stopwatch))
    monkeypatch.setattr(processor, "time", SimpleNamespace(time=stopwatch))
    return stopwatch


@pytest.fixture
def open_room(instructor, stopwatch):
    """Opens a live room whose time passes only when the test says so."""

    def opened(name="the-crowd", students=2, activity=None):
        room = seating.open_room(activity or shipped_activities()[name], instructor)
        room.seed = 1
        room.save()
        return SteppedRoom(room, stopwatch, students)

    return opened


@pytest.fixture
def room(open_room):
    """A class of two, trading in the round that takes indications."""
    opened = open_room()
    opened.start(plan=3)
    return opened
