import threading

import pytest
from django.db import OperationalError
from django.db.models import QuerySet

from marketlab import health, workers


@pytest.fixture(autouse=True)
def unchecked(db, monkeypatch):
    monkeypatch.setattr(health, "_latest", None)
    monkeypatch.setattr(workers, "are_working", lambda: True)


def verdict(client, query=""):
    page = client.get(f"/healthz{query}")
    return page.status_code, page.text.strip()


def test_many_polls_share_one_check(client, monkeypatch):
    checks = []
    monkeypatch.setattr(health, "FRESH_SECONDS", 3600)
    monkeypatch.setattr(workers, "are_working", lambda: not checks.append(1))
    assert [verdict(client) for _ in range(5)] == [(200, "ok")] * 5
    assert checks == [1]


def test_failing_parts_are_named_while_phones_still_find_the_server(client, monkeypatch):
    def refuse(_rows):
        raise OperationalError("unable to open database file")

    monkeypatch.setattr(health, "FRESH_SECONDS", 0)
    with monkeypatch.context() as patch:
        patch.setattr(workers, "are_working", lambda: False)
        assert verdict(client) == (503, "failing: workers")
        patch.setattr(QuerySet, "exists", refuse)
        assert verdict(client) == (503, "failing: database, workers")
        assert verdict(client, "?live") == (200, "ok")
    assert verdict(client) == (200, "ok")


def test_a_database_that_hangs_is_failing(client, monkeypatch):
    thawed = threading.Event()
    monkeypatch.setattr(health, "MAX_CHECK_SECONDS", 0.05)
    monkeypatch.setattr(QuerySet, "exists", lambda _rows: thawed.wait())
    try:
        assert verdict(client) == verdict(client) == (503, "failing: database")
    finally:
        thawed.set()
        health._latest.failures.result()
