import pytest
from asgiref.sync import sync_to_async

from marketlab import workers
from marketlab.debrief import usual
from marketlab.kit.live import LiveMarket
from marketlab.kit.registry import live_market


@pytest.fixture(autouse=True)
def worker_tasks(monkeypatch, db):
    """Runs workers' tasks here, where the test's database is, and lists them."""
    tasks = []

    async def here(task, *args):
        tasks.append(args)
        return await sync_to_async(task)(*args)

    monkeypatch.setattr(workers, "in_patient_worker", here)
    monkeypatch.setattr(usual, "MAX_CLASSES", 1)  # or every debrief would take seconds
    monkeypatch.setattr(usual, "MIN_CLASSES", 1)
    monkeypatch.setattr(usual, "MAX_WORK_SECONDS", 10**6)  # so that no test depends on speed
    monkeypatch.setattr(usual, "MAX_STUDENTS", usual.MIN_STUDENTS)
    return tasks


@pytest.fixture
def hooks(monkeypatch):
    """Takes away what Primex adds to a debrief's common parts. Call it to give it others."""

    def give(**members):
        for name, member in members.items():
            monkeypatch.setattr(type(live_market("primex")), name, member)

    names = ("contest", "finding_words", "common_slides", "costliest_decisions")
    give(**{name: getattr(LiveMarket, name) for name in names})
    return give
