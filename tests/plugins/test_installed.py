"""The example's wheel beside MarketLab's, installed by pip and used away from the checkout."""

import html
import os
import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from marketlab.benchmarks.client import Browser, first_instructor, start_trading
from tests.kit.plugins import SHARED_PAGES, comparison, read
from tests.server import ROOT, Server, awaited
from tests.stored.sites import table

LESSON = "/lessons/take-it-or-leave-it/"
GONE = "is not installed or did not load"
PROGRAM = """
from marketlab.client import main
from posted_price.messages import Post

main(lambda view, chance: [Post("", 15, 20)], market="posted_price")
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A folder for each distribution, so that leaving one off the path removes it."""
    folder = tmp_path_factory.mktemp("installed")
    for name, source in (("site", ROOT), ("plugin", ROOT / "examples/posted_price")):
        wheels = folder / f"{name}-wheel"
        python("-m", "hatchling", "build", "-t", "wheel", "-d", wheels, cwd=source)
        pip = ("-m", "pip", "--disable-pip-version-check", "install", "--no-index", "--no-deps")
        python(*pip, "--target", folder / name, *wheels.glob("*.whl"))
    return folder


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def server(installed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    server = Server(tmp_path / "data", (sys.executable, str(installed / "site/bin/marketlab")))
    use(server, installed, "site", "plugin")
    return server


def use(server, installed, *names):
    server.variables["PYTHONPATH"] = os.pathsep.join(str(installed / name) for name in names)


def test_the_plugin_makes_pip_fetch_nothing(installed):
    (metadata,) = installed.glob("plugin/*.dist-info/METADATA")
    assert "Requires-Dist" not in metadata.read_text(encoding="utf-8")


def test_the_commands_and_a_students_program_know_the_plugin(server, installed):
    assert str(installed) in server.shell("import marketlab; print(marketlab.__file__)")
    (scenario,) = installed.glob("plugin/posted_price/fixtures/scenarios/*/*.json")
    (lesson,) = installed.glob("plugin/posted_price/fixtures/lessons/*.toml")
    for arguments, printed in [
        (["check"], "no issues"),
        (["scenario", str(scenario)], "Hasty buys 2 shares from C at $17."),
        (["lessons"], "take-it-or-leave-it"),
        (["lessons", "--check", str(lesson)], "ok  take-it-or-leave-it"),
        (["rehearse", "price-war", "--students", "8"], "Shoppers compare"),
    ]:
        done = server.manage(*arguments)
        assert done.returncode == 0 and printed in done.stdout, done.stdout + done.stderr

    # The file's `expect` key is the plug-in's own, and is checked.
    Path("wrong.json").write_text(scenario.read_text().replace('"10"', '"11"'))
    done = server.manage("scenario", "wrong.json")
    assert 'under overpaid: expected "11", got "10"' in done.stdout

    played = python("-c", PROGRAM, "--offline", "price-war", env=server.environment)
    assert len(re.findall(r"scored [1-9]", played)) == 2 and "refused" not in played


@awaited
async def test_the_site_shows_the_plugin_in_both_languages(server):
    with server:
        browser = await first_instructor(server)
        pages = {path: await read(browser, path) for path in SHARED_PAGES}
        assert "/sandbox/posted_price/" in pages["/"]
        assert "Posted prices" in pages["/lessons/"] and LESSON in pages["/lessons/"]
        assert "cannot bargain" in pages["/glossary/"]
        assert "Price war" in pages["/play/"] and "Price war" in pages["/teach/"]
        assert "Primex" in await comparison(browser)

        sandbox = await read(browser, "/sandbox/posted_price/")
        await browser.load("/sandbox/posted_price/")
        assert ".stall" in await read(browser, re.search(r'/static/css/markets/[^"]+', sandbox)[0])
        state = html.unescape(re.search(r'name="state" value="(.*?)"', sandbox)[1])
        bought = await browser.submit(
            "/sandbox/posted_price/",
            state=state,
            position="3",
            action="buy",
            offer="A",
            quantity="2",
        )
        assert "Buyer buys 2 shares from A at $14." in bought.text
        assert "another asked $12" in bought.text

        alone = await browser.submit("/play/", activity="price-war")
        assert "posted_price" in await read(browser, alone.headers["Location"])

        browser.cookies["django_language"] = "ja"
        assert "最安値" in await read(browser, "/sandbox/posted_price/")
        assert "選ぶのは買い手" in await read(browser, LESSON)
        assert "価格競争" in await read(browser, "/play/")
        assert server.errors == ""


@awaited
async def test_a_course_loses_nothing_while_the_plugin_is_removed(server, installed, tmp_path):
    with server:
        owner, student = await first_instructor(server), Browser(server.url)
        course, home, live = await set_up_course(owner, student)
        await take_the_lesson(student)
        room = await play_a_round(owner, student, live)
        await owner.submit("/teach/activities/price-war/", **await editor_fields(owner))
        room_pages = [
            f"/room/{room}/{page}"
            for page in ("console/", "projector/", "debrief/", "report/1/", "rounds/1/groups/1/")
        ]
        exports = [f"/room/{room}/trades.csv", f"/room/{room}/rounds/1/groups/1/scenario.json"]
        shown = {path: await read(owner, path) for path in (*room_pages, *exports)}
        await read(owner, f"/room/{room}/results.xlsx")
        assert "Average price" in shown[f"/room/{room}/debrief/"]
        assert "stalls" in shown[f"/room/{room}/rounds/1/groups/1/"]
        assert table(shown[exports[0]])
        grades = await read(owner, f"{course}grades.csv")
        assert list(table(grades)[0].values())[-3:] == ["100.0"] * 3
    stored = dump(server.data_folder / "marketlab.sqlite3")

    use(server, installed, "site")
    with server:
        for browser, path in [(student, f"/room/{room}/"), *((owner, each) for each in shown)]:
            page = await browser.fetch(path)
            assert page.status == 409 and GONE in page.text and "posted_price" in page.text, path
        pages = {path: await read(owner, path) for path in SHARED_PAGES}
        assert room in pages["/teach/"] and GONE in pages["/teach/"]
        assert (await read(owner, course)).count(GONE) == 2
        assert (await read(student, home)).count(GONE) == 2
        for path in (live, f"{course}grades/", f"{course}grades.xlsx", f"{course}questions/"):
            await read(owner, path)
        assert await read(owner, f"{course}grades.csv") == grades
        assert server.manage("backup", str(tmp_path / "backup.sqlite3")).returncode == 0
    assert dump(server.data_folder / "marketlab.sqlite3") == stored
    assert dump(tmp_path / "backup.sqlite3") >= stored

    use(server, installed, "site", "plugin")
    with server:
        for path in room_pages:
            await read(owner, path)
        assert [await read(owner, path) for path in exports] == [shown[path] for path in exports]
        assert await read(owner, f"{course}grades.csv") == grades
        assert GONE not in await read(student, home) + await read(owner, "/teach/")
        await (await student.watch(room)).close()
    assert "Traceback" not in server.errors


async def set_up_course(owner, student):
    """The addresses of the course, of its students' page, and of its live assignment."""
    made = await owner.submit("/teach/courses/", title="Markets", time_zone="UTC")
    course, due = made.headers["Location"], {"due": "2099-01-01T10:00", "points": "10"}
    await owner.submit(f"{course}assign/lesson/", lessons="take-it-or-leave-it", **due)
    await owner.submit(f"{course}assign/live/", activity="price-war", **due)
    home = f"/course/{course.split('/')[-2]}/"
    await student.fetch(home)
    await student.submit(home, name="Student A")
    return course, home, f"{course}assignments/2/"


async def take_the_lesson(student):
    for step, answer in (("who-sets-the-price", "17"), ("the-cost-of-haste", "10")):
        await student.submit(f"{LESSON}{step}/", answer=answer)
    assert "pays to look around" in await read(student, f"{LESSON}finish/")


async def play_a_round(owner, student, assignment):
    room = (await owner.submit(f"{assignment}room/")).headers["Location"].split("/")[2]
    await student.join(room, "Ann")
    await student.load(f"/room/{room}/")
    console, seat = await owner.watch(room, "console"), await student.watch(room)
    await start_trading(console, plan=1)
    await seat.shows("status", "data-trading")
    assert "costs you $10," in seat.text("brief")
    assert (await console.do("set_speed", speed=5))["ok"]
    assert not (await seat.do("post", price="10.5", quantity=20))["ok"]
    assert (await seat.do("post", price="5", quantity=20))["ok"]
    await seat.shows("own", "You sold 1 share at $5.")
    await seat.shows("market", "Cheapest")
    assert (await console.do("end_round"))["ok"]
    await seat.shows("status", 'data-phase="results"')
    assert (await console.do("show_debrief"))["ok"]
    await seat.shows("status", 'data-phase="debrief"')
    for screen in (console, seat):
        await screen.close()
    return room


async def editor_fields(owner):
    """What the activity's form sends if nothing in it is changed."""
    page = await read(owner, "/teach/activities/price-war/")
    fields = dict(re.findall(r'<input type="text" name="([\w-]+)" value="(.*?)"', page))
    assert "rounds-1-settings-offers_seen" in fields
    return fields


def dump(database):
    with closing(sqlite3.connect(database)) as connection:
        return {line for line in connection.iterdump() if line.startswith("INSERT")}
