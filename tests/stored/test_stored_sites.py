"""What an earlier version stored opens whole, as a data folder and as a backup."""

import pytest

from marketlab.benchmarks.client import PASSWORD, Browser
from tests.server import Server, awaited
from tests.stored.sites import NAMES, recorded, table, unpack


async def opens(browser, path):
    page = await browser.fetch(path)
    while page.status == 302 and "sign-in" not in page.headers["Location"]:
        page = await browser.fetch(page.headers["Location"])
    return page.status == 200


@pytest.mark.parametrize("name", NAMES)
@awaited
async def test_a_stored_site_opens_whole(name, tmp_path):
    record, server = recorded(name), Server(tmp_path / "data")
    assert server.manage("restore", str(unpack(name, tmp_path))).returncode == 0
    with server:
        owner, student = Browser(server.url), Browser(server.url)
        await owner.submit("/sign-in/", username="owner", password=PASSWORD)
        for path, rows in record["tables"].items():
            now = table((await owner.fetch(path)).text)
            assert rows and [{column: row[column] for column in rows[0]} for row in now] == rows
        await student.submit("/progress/", code=record["progress_code"])
        for browser, paths in ((owner, "instructors_pages"), (student, "students_pages")):
            assert [path for path in record[paths] if not await opens(browser, path)] == []

        code = record["running_room"]
        await student.submit("/join/recover/", code=code, recovery_code=record["recovery_code"])
        console, seat = await owner.watch(code, "console"), await student.watch(code)
        await console.shows("status", "data-phase")
        # A corrected rule may close the round instead, and the room then says so.
        assert (await console.do("end_round"))["ok"] or "rules" in console.text("status")
        await seat.shows("status", 'data-phase="results"')
        assert server.errors == ""


@pytest.mark.parametrize("name", NAMES)
def test_a_stored_database_is_brought_up_to_date_where_it_lies(name, tmp_path):
    unpack(name, tmp_path).rename(tmp_path / "marketlab.sqlite3")
    server, query = Server(tmp_path), "SELECT command, events FROM rooms_journalentry ORDER BY id"
    journal = server.rows(query)
    with server:
        assert server.setup_link is None
        assert len(server.rows(query)) == len(journal) > 0


def test_the_models_need_no_migration_that_is_missing(tmp_path):
    assert Server(tmp_path).manage("makemigrations", "--check", "--dry-run").returncode == 0
