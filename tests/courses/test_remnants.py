"""On a file of its own, since the tests' database is in memory."""

import sqlite3
from contextlib import closing
from types import SimpleNamespace

import pytest

from marketlab.courses import erasure, remnants
from marketlab.environment import sqlite_database
from tests.courses.classes import join

EMAIL = "erased@example.edu"


@pytest.fixture
def file(tmp_path, monkeypatch):
    path = tmp_path / "site.sqlite3"
    site = SimpleNamespace(DATA_FOLDER=tmp_path, DATABASES={"default": {"NAME": path}})
    monkeypatch.setattr(remnants, "settings", site)
    return path


@pytest.fixture
def writer(file):
    """It has deleted a row, and left copies as SQLite does by its own default."""
    with closing(sqlite3.connect(file, timeout=0, isolation_level=None)) as database:
        database.executescript(f"""
            PRAGMA journal_mode=WAL; PRAGMA secure_delete=OFF;
            CREATE TABLE people (email); INSERT INTO people VALUES ('{EMAIL}'), ('another');
            PRAGMA wal_checkpoint; DELETE FROM people WHERE email = '{EMAIL}';
        """)
        assert holds_email(file)
        yield database


def holds_email(file):
    return any(EMAIL.encode() in each.read_bytes() for each in file.parent.iterdir())


def test_every_connection_overwrites_what_it_deletes(file):
    with closing(sqlite3.connect(file)) as database:
        database.execute("PRAGMA secure_delete=OFF")
        database.executescript(sqlite_database(file)["OPTIONS"]["init_command"])
        assert database.execute("PRAGMA secure_delete").fetchone() == (1,)


@pytest.mark.parametrize("erase", [erasure.erase_member, lambda m: erasure.erase_course(m.course)])
def test_erasing_leaves_no_copy(file, writer, course, erase, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        erase(join(course)[1])
    assert not holds_email(file)


def test_an_export_puts_off_the_clearing_and_no_writer(file, writer):
    with closing(sqlite3.connect(file, isolation_level=None)) as export:
        export.execute("BEGIN").execute("SELECT * FROM people").fetchall()
        remnants.note_erasure()
        writer.execute("INSERT INTO people VALUES ('a live order')")
        assert holds_email(file)
    remnants.clear()
    assert not holds_email(file)
    assert writer.execute("SELECT count(*) FROM people").fetchone() == (2,)


def test_the_file_is_not_rewritten_during_a_round(file, writer, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(remnants, "is_any_clock_running", lambda: True)
        remnants.note_erasure()
    assert holds_email(file)
    remnants.clear()
    assert not holds_email(file)


def test_a_large_file_is_rewritten_at_the_next_start(file, writer, monkeypatch):
    monkeypatch.setattr(remnants, "MAX_BYTES_WHILE_SERVING", 1)
    remnants.note_erasure()
    assert holds_email(file)
    remnants.clear(is_serving=False)
    assert not holds_email(file)
