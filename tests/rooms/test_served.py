"""Against a real server process, through its forms and sockets."""

import asyncio
import json
import resource
import sys
from pathlib import Path
from random import Random

import pytest
from websockets.exceptions import InvalidStatus

from marketlab.benchmarks.client import PASSWORD, Browser, Screen, start_trading
from marketlab.benchmarks.crashes import crash, journalled_ids
from marketlab.rooms import limits
from marketlab.rooms.live.protocol import CloseCode
from tests.rooms.stepped import INDICATION
from tests.server import ROOT, Server, awaited, finish

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses /proc or prlimit")

# The real server, with three accounts, two places to play alone, and an order that breaks Primex.
LAUNCHER = f"""
import os, django
os.environ["DJANGO_SETTINGS_MODULE"] = "marketlab.settings"
from marketlab.rooms import limits
limits.MAX_LIVE_SOLO_ROOMS = 2
django.setup()
from django.core.management import call_command, execute_from_command_line
from engines.primex.play import GAME
from marketlab.accounts.models import Instructor
call_command("migrate", verbosity=0)
for name in ("owner", "colleague", "leaver"):
    Instructor.objects.create_user(name, password={PASSWORD!r}, is_superuser=name == "owner")
vet = GAME._vet
GAME._vet = lambda game, who, c: 1 / 0 if getattr(c, "offset", 0) == 13 else vet(game, who, c)
execute_from_command_line()
"""


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    launcher = f"import sys; sys.path.insert(0, {str(ROOT)!r})\n{LAUNCHER}"
    with Server(tmp_path_factory.mktemp("data"), (sys.executable, "-c", launcher)) as server:
        server.owner = finish(signed_in(server, "owner"))
        yield server


@pytest.fixture
def server(running):
    yield running
    log = running.data_folder / "stderr.log"
    errors = log.read_text()
    log.write_text("")
    assert all("is paused after an error" in line for line in errors.split("\n") if "ERROR" in line)


async def signed_in(server, name):
    browser = Browser(server.url)
    assert (await browser.submit("/sign-in/", username=name, password=PASSWORD)).status == 302
    return browser


class Class:
    @classmethod
    async def trading(cls, server, students=1):
        self = cls()
        self.code = await server.owner.open_room("the-crowd")
        self.browsers = [Browser(server.url) for _ in range(students)]
        await asyncio.gather(*(b.join(self.code, f"S{n}") for n, b in enumerate(self.browsers)))
        self.console = await server.owner.watch(self.code, "console")
        self.screens = await asyncio.gather(*(each.watch(self.code) for each in self.browsers))
        await start_trading(self.console, plan=3)
        await asyncio.gather(*(each.shows("status", "data-trading") for each in self.screens))
        return self

    async def end(self):
        await self.console.do("end_round")
        await asyncio.gather(*(each.close() for each in (self.console, *self.screens)))


async def by_socket(browser, code, kind, query=""):
    try:
        await (await browser.watch(code, kind, query)).close()
    except ConnectionError as refusal:
        assert refusal.args == (CloseCode.NOT_ADMITTED,)
        return False
    return True


async def by_polling(browser, code, kind, query=""):
    page = await browser.fetch(f"/poll/room/{code}/{kind}/?{query}", b"")
    assert page.text or page.headers["Room-Closing"] == str(CloseCode.NOT_ADMITTED.value)
    return bool(page.text)


@awaited
async def test_each_connection_admits_only_its_own_people(server):
    code, student = await server.owner.open_room("the-crowd"), Browser(server.url)
    await student.join(code, "Student")
    await server.owner.submit(f"/room/{code}/test-student/")
    people = (server.owner, await signed_in(server, "colleague"), student, Browser(server.url))
    for admits in (by_socket, by_polling):
        for screen, expected in {
            ("console",): [True, False, False, False],
            ("projector",): [True, False, False, False],
            ("seat",): [False, False, True, False],
            ("seat", "as=1"): [False, False, True, False],
            ("seat", "as=2"): [True, False, True, False],
        }.items():
            assert [await admits(each, code, *screen) for each in people] == expected
    await (await student.watch(code, "seat", "as=2")).shows("brief", "You are in, Student")


@awaited
async def test_another_origin_is_refused_even_with_our_cookies(server):
    code = await server.owner.open_room("the-crowd")
    opening = f"/poll/room/{code}/console/"
    line = {"Room-Line": (await server.owner.fetch(opening, b"")).text}
    for origin in ("http://127.0.0.1:1", "null", ""):
        with pytest.raises(InvalidStatus, match=r"HTTP 40[03]"):
            await server.owner.socket(code, "console", origin=origin)
        for path in (opening, "/poll/next/", "/poll/send/"):
            assert (await server.owner.fetch(path, b"", line | {"Origin": origin})).status == 403
    assert (await server.owner.fetch(opening)).status == 405
    assert (await server.owner.fetch("/poll/next/", b"")).headers["Room-Closing"]
    assert (await server.owner.fetch("/poll/send/", b" " * 70_000, line)).status == 413
    assert json.loads((await server.owner.fetch("/poll/next/", b"", line)).text)["number"] == 1


@awaited
async def test_rubbish_on_a_socket_harms_only_that_socket(server):
    room, chance = await Class.trading(server, 2), Random(1)
    rude, polite = room.screens
    good = json.dumps(rude.message("cancel", id="none")).encode()
    for _ in range(100):
        cut = chance.randrange(len(good))
        await rude.socket.send(good[:cut] + chance.randbytes(2) + good[cut + 2 :])
    await rude.until(lambda: None in rude.answers)
    await rude.socket.send(" " * (limits.MAX_SOCKET_MESSAGE_BYTES + 1))
    assert await rude.closed() in (1006, 1009)
    assert (await polite.do("pri", **INDICATION))["ok"]
    await room.end()


@awaited
async def test_screens_close_when_the_right_to_them_goes(server):
    room = await Class.trading(server)
    await room.console.shows("people", "data-recovery")
    recovery = room.console.text("people").split('data-recovery="')[1][:8]
    new_phone = Browser(server.url)
    await new_phone.submit("/join/recover/", code=room.code, recovery_code=recovery)
    recovered = await new_phone.watch(room.code)
    await room.screens[0].closed()
    assert not await by_socket(room.browsers[0], room.code, "seat")

    borrowed = await signed_in(server, "owner")
    console = await borrowed.watch(room.code, "console")
    await borrowed.submit("/sign-out/")
    await console.closed()

    await room.console.do("pause_clock")
    await server.owner.submit(f"/room/{room.code}/delete/")
    await recovered.closed()
    assert not await by_socket(new_phone, room.code, "seat")


@awaited
async def test_suspension_and_a_new_password_close_an_instructors_screens(server):
    leaver = await signed_in(server, "leaver")
    code, student = await leaver.open_room("the-crowd"), Browser(server.url)
    await student.join(code, "Student")
    await leaver.submit(f"/room/{code}/test-student/")
    seated = await student.watch(code)
    ((pk,),) = server.rows("SELECT id FROM accounts_instructor WHERE username = 'leaver'")

    async def suspend():
        await server.owner.submit(f"/teach/colleagues/{pk}/access/")

    async def reset_from_another_process():
        done = await asyncio.to_thread(Server(server.data_folder).manage, "resetpassword", "leaver")
        assert done.returncode == 0

    for withdraw in (suspend, reset_from_another_process):
        await server.owner.submit(f"/teach/colleagues/{pk}/access/", restore="")
        kinds = [("console", ""), ("projector", ""), ("seat", "as=2")]
        screens = [await leaver.watch(code, *kind) for kind in kinds]
        await withdraw()
        for screen in screens:
            await screen.closed()
        assert not await by_socket(leaver, code, "console")
    assert (await seated.do("cancel", id="none"))["text"]
    await seated.close()


@awaited
async def test_one_too_many_playing_alone_is_told_to_wait(server):
    async def play():
        browser = Browser(server.url)
        page = await browser.submit("/play/", activity="the-crowd")
        return Screen(await browser.socket(page.headers["Location"].split("/")[2]))

    players = [await play(), await play()]
    await asyncio.gather(*(each.shows("brief", "Ready") for each in players))
    assert await (await play()).closed() == CloseCode.BUSY


@awaited
async def test_300_join_from_one_address_and_some_mistype_the_code(server):
    code = await server.owner.open_room("the-crowd")
    console = await server.owner.watch(code, "console")

    async def arrive(number):
        browser = Browser(server.url)
        if number % 10 == 0:
            page = await browser.submit("/join/", code=code[:-1], nickname="Slip")
            assert "No room has the code" in page.text
        await browser.join(code, f"S{number}")
        return await browser.watch(code)

    screens = await asyncio.gather(*map(arrive, range(300)))
    await console.shows("people", "300 of 300 connected")
    await asyncio.gather(*(each.close() for each in screens))


@awaited
async def test_100_orders_at_once_during_an_export(server):
    room = await Class.trading(server, 100)
    await room.console.do("end_round")
    await start_trading(room.console, plan=3)
    await asyncio.gather(*(s.until(lambda s=s: s.clock["round"] == 2) for s in room.screens))
    export = asyncio.create_task(server.owner.fetch(f"/room/{room.code}/results.xlsx"))
    await asyncio.sleep(0.05)
    answers = await asyncio.gather(*(each.do("pri", **INDICATION) for each in room.screens))
    assert (await export).status == 200
    journal = journalled_ids(server)
    assert [journal[answer["id"]] for answer in answers] == [1] * 100
    await room.end()


def database_handles(server):
    handles = Path(f"/proc/{server.process.pid}/fd").iterdir()
    return sum(handle.resolve().name == "marketlab.sqlite3" for handle in handles)


@on_linux
@awaited
async def test_reconnecting_does_not_pile_up_database_connections(server):
    room = await Class.trading(server, 40)
    await room.end()
    before = database_handles(server)
    for _ in range(5):
        await asyncio.gather(*(by_socket(each, room.code, "seat") for each in room.browsers))
    assert 0 < database_handles(server) <= before + 2


@awaited
async def test_an_engine_error_halts_one_room_only(server):
    broken, sound = await Class.trading(server), await Class.trading(server)
    answer = await broken.screens[0].do("pri", **INDICATION | {"offset": 13})
    assert answer["reason"] == "room_halted"
    await broken.console.shows("status", "hit an error")
    assert (await sound.screens[0].do("pri", **INDICATION))["ok"]
    assert (await broken.console.do("run_clock"))["ok"]
    assert (await broken.screens[0].do("pri", **INDICATION))["ok"]
    await asyncio.gather(broken.end(), sound.end())


@on_linux
@awaited
async def test_a_failed_write_pauses_the_room_and_acknowledges_nothing(server):
    room = await Class.trading(server)
    student = room.screens[0]
    kept = await student.do("pri", **INDICATION)
    usual = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (4096, usual[1]))
    try:
        failed = await student.do("pri", **INDICATION | {"side": "sell"})
        await student.shows("status", "could not save")
    finally:
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, usual)
    assert (kept["ok"], failed["ok"], student.clock["rate"]) == (True, False, 0)
    assert [journalled_ids(server)[each["id"]] for each in (kept, failed)] == [1, 0]
    assert (await room.console.do("run_clock"))["ok"]
    assert (await student.do("pri", **INDICATION | {"side": "sell"}))["ok"]
    await room.end()


@awaited
async def test_a_second_process_that_claims_the_room_stops_the_first(server):
    room = await Class.trading(server)
    claim = (
        "from marketlab.rooms.live.leases import Room, claim;"
        f"claim(Room.objects.get(code={room.code!r}).pk)"
    )
    await asyncio.to_thread(Server(server.data_folder).shell, claim)
    assert await room.screens[0].closed() == CloseCode.RECONNECT
    await (await room.browsers[0].watch(room.code)).shows("status", "was restarted")


def test_no_acknowledged_command_is_lost_or_doubled_by_a_kill(tmp_path):
    with Server(tmp_path) as server:
        figures = finish(crash([server], 3, Random(1)))
        assert server.errors == ""
    assert figures["accepted"] > 20
    faults = ("lost", "applied_twice", "applied_but_denied", "rounds_abandoned")
    assert [figures[name] for name in faults] == [0] * 4
