import asyncio
import json
import sqlite3
from contextlib import closing

import pytest

from marketlab.benchmarks.client import Browser, first_instructor, start_trading
from marketlab.benchmarks.crashes import journalled_ids
from marketlab.rooms.activities import shipped_activities
from tests.rooms.stepped import INDICATION
from tests.server import Server, awaited
from tests.stored.sites import unpack


def succeed(server, *arguments):
    done = server.manage(*map(str, arguments))
    assert done.returncode == 0, done.stderr
    return done.stdout


def contents(file):
    with closing(sqlite3.connect(file)) as database:
        names = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        kept = {name for (name,) in names} - {"django_migrations", "sqlite_sequence"}
        database.execute("UPDATE rooms_room SET epoch = 0")
        tables = {name: database.execute(f"SELECT * FROM {name} ORDER BY 1") for name in kept}
        return {name: [tuple(map(meaning, row)) for row in rows] for name, rows in tables.items()}


def meaning(value):
    """PostgreSQL keeps the keys of JSON in an order of its own."""
    return json.loads(value) if str(value).startswith('{"') else value


@pytest.fixture(params=["sqlite", "postgres"])
def variables(request):
    if request.param == "sqlite":
        return {}
    return {"DATABASE_URL": request.getfixturevalue("postgres").new_database()}


def test_a_site_goes_to_postgres_and_back_with_every_row(postgres, tmp_path):
    laptop = Server(tmp_path / "laptop")
    campus = Server(tmp_path / "campus", variables={"DATABASE_URL": postgres.new_database()})
    before, after = tmp_path / "before", tmp_path / "after"
    succeed(laptop, "restore", unpack("release-1", tmp_path))
    succeed(laptop, "backup", before)
    succeed(campus, "restore", before)
    succeed(campus, "backup", after)
    assert len(contents(before)["rooms_journalentry"]) > 100
    assert contents(after) == contents(before)
    assert after.stat().st_mode & 0o777 == 0o600


@awaited
async def test_backup_and_restore_while_a_class_runs(variables, tmp_path):
    backup = tmp_path / "backup"
    with Server(tmp_path / "data", variables=variables) as server:
        instructor = await first_instructor(server)
        code, student = await instructor.open_room("the-crowd"), Browser(server.url)
        await student.join(code, "Student")
        console, screen = await instructor.watch(code, "console"), await student.watch(code)
        await start_trading(console, plan=3)
        await screen.shows("status", "data-trading")
        earlier = await screen.do("pri", **INDICATION)

        saving = asyncio.create_task(asyncio.to_thread(succeed, server, "backup", backup))
        while not saving.done():
            assert (await screen.do("cancel", id="none"))["reason"] != "room_halted"
            await asyncio.sleep(0.3)
        await saving
        later = await screen.do("pri", **INDICATION | {"side": "sell"})
        assert earlier["ok"] and later["ok"]

        refused = await asyncio.to_thread(server.manage, "restore", str(backup))
        assert "already holds data" in refused.stderr
        await asyncio.to_thread(succeed, server, "restore", backup, "--replace")
        await screen.closed()
        screen, console = await student.rewatch(code), await instructor.rewatch(code, "console")
        assert [journalled_ids(server)[each["id"]] for each in (earlier, later)] == [1, 0]
        assert (await console.do("run_clock"))["ok"]
        assert (await screen.do("pri", **INDICATION | {"side": "sell"}))["ok"]
        await Browser(server.url).join(code, "Newcomer")
        assert server.errors == ""

    [set_aside] = server.data_folder.glob("before-restore-*")
    assert later["id"] in str(contents(set_aside)["rooms_journalentry"])


def test_a_bad_file_is_named_and_changes_nothing(tmp_path):
    site, good = Server(tmp_path / "data"), unpack("release-1", tmp_path)
    assert "no site here yet" in site.manage("backup", str(tmp_path)).stderr
    succeed(site, "restore", good)
    assert "already exists" in site.manage("backup", str(good)).stderr
    assert "Cannot write" in site.manage("backup", str(tmp_path / "no/folder")).stderr

    (tmp_path / "text").write_text("Not a database, but long enough to be taken for one. " * 9)
    (tmp_path / "empty").touch()
    (tmp_path / "cut").write_bytes(good.read_bytes()[:100_000])
    with closing(sqlite3.connect(good, isolation_level=None)) as database:
        database.execute(
            "INSERT INTO django_migrations VALUES (999, 'rooms', '9999_x', '2099-01-01')"
        )
    for name, cause in {
        "missing": "There is no file",
        "text": "not a MarketLab backup",
        "empty": "none of MarketLab's tables",
        "cut": "is damaged",
        good.name: "A later MarketLab",
    }.items():
        done = site.manage("restore", str(tmp_path / name), "--replace")
        assert cause in done.stderr and "Traceback" not in done.stderr
    assert site.rows("SELECT count(*) FROM rooms_room")[0][0] > 0


@awaited
async def test_the_site_saves_itself_before_an_upgrade_and_after_a_class(variables, tmp_path):
    server = Server(tmp_path / "data", variables=variables)
    backups = server.data_folder / "backups"
    succeed(server, "migrate", "rooms", "0003")
    server.shell("from django.contrib.auth.models import Group; Group.objects.create(name='kept')")
    with server:
        (before,) = backups.glob("before-upgrade-*")
        with closing(sqlite3.connect(before)) as saved:
            query = "SELECT max(name) FROM django_migrations WHERE app = 'rooms'"
            assert saved.execute(query).fetchall() == [("0003_owners",)]
            assert saved.execute("SELECT name FROM auth_group").fetchall() == [("kept",)]
        instructor = await first_instructor(server)
        console = await instructor.watch(await instructor.open_room("the-crowd"), "console")
        await start_trading(console, plan=len(shipped_activities()["the-crowd"].rounds) - 1)
        await console.do("end_round")
        async with asyncio.timeout(120):
            while not list(backups.glob("after-class-*")):
                await asyncio.sleep(0.2)
    (after,) = backups.glob("after-class-*")
    assert len(contents(after)["rooms_roomround"]) == 1
    succeed(server, "restore", before, "--replace")
    assert server.rows("SELECT name FROM auth_group") == [("kept",)]
