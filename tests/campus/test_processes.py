"""One site on two server processes, with PostgreSQL and Redis."""

import asyncio
import signal
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from marketlab.benchmarks.client import PASSWORD, Browser, first_instructor, start_trading
from marketlab.benchmarks.crashes import journalled_ids
from marketlab.environment import POOLED_CONNECTIONS
from marketlab.rooms.fast_path import FAST_PATH_THREADS
from marketlab.rooms.live.protocol import CloseCode
from marketlab.web.guesses import MISSES_PER_BROWSER
from tests.rooms.stepped import INDICATION
from tests.server import Server, awaited, finish

BID = {"side": "buy", "quantity": 1, "price": 137}


class Site:
    def __init__(self, folder, variables):
        self.servers = [Server(folder, variables=variables) for _ in range(2)]
        with ThreadPoolExecutor() as threads:  # together, on an empty database
            self.first, self.second = threads.map(Server.start, self.servers)
        self.instructor = finish(first_instructor(self.first))


@pytest.fixture(scope="module")
def running(postgres, redis, tmp_path_factory):
    variables = {"DATABASE_URL": postgres.new_database(), "REDIS_URL": redis.url}
    site = Site(tmp_path_factory.mktemp("data"), variables)
    yield site
    for server in site.servers:
        server.kill()


@pytest.fixture
def site(running):
    (running.first.data_folder / "stderr.log").write_text("")
    yield running
    for server in running.servers:
        server.process.send_signal(signal.SIGCONT)
        if server.process.poll() is not None:
            server.start()


class Class:
    """The first process owns the room. `near` is a student on it, and `far` one on the second."""

    @classmethod
    async def trading(cls, site, activity="the-crowd", plan=3):
        self = cls()
        self.code = await site.instructor.open_room(activity)
        self.console = await site.instructor.watch(self.code, "console")
        self.browsers = [Browser(server.url) for server in site.servers]
        for browser, name in zip(self.browsers, ("Near", "Far"), strict=True):
            await browser.join(self.code, name)
        self.near, self.far = [await each.watch(self.code) for each in self.browsers]
        await start_trading(self.console, plan)
        await asyncio.gather(*(s.shows("status", "data-trading") for s in (self.near, self.far)))
        return self

    def stored(self, site, column):
        return site.first.rows(f"SELECT {column} FROM rooms_room WHERE code = '{self.code}'")[0][0]


class Confirmed:
    """An order from before a fault."""

    @classmethod
    async def on(cls, screen):
        self = cls()
        self.message = screen.message("pri", **INDICATION)
        self.order = (await screen.send(self.message))["order"]
        return self

    async def still_stands(self, site, screen):
        assert (await screen.send(self.message))["order"] == self.order
        assert journalled_ids(site.second)[self.message["id"]] == 1
        later = await screen.do("pri", **INDICATION | {"side": "sell"})
        assert later["ok"] and later["order"] != self.order


async def resume_on_second(site, room):
    """As browsers do once their sockets have closed. Returns the far student's new screen."""
    await room.far.closed()
    far = await room.browsers[1].rewatch(room.code)
    await far.shows("status", "was restarted")
    console = await site.instructor.through(site.second.url).watch(room.code, "console")
    assert (await console.do("run_clock"))["ok"]
    return far


@awaited
async def test_students_on_two_processes_see_one_market(site):
    room = await Class.trading(site, "opening-bell", plan=0)
    assert (await room.near.do("order", **BID))["ok"]
    assert (await room.far.do("order", **BID | {"side": "sell", "price": 163}))["ok"]
    await room.console.do("pause_clock")
    await asyncio.gather(room.near.shows("market", "163"), room.far.shows("market", "137"))
    await asyncio.gather(*(s.until(lambda s=s: not s.clock["rate"]) for s in (room.near, room.far)))
    await room.far.until(lambda: room.far.text("market") == room.near.text("market"))
    assert "163" in room.far.text("own") and "Near" not in str(room.far.regions)

    await room.console.shows("people", "2 of 2 connected")
    await room.far.close()
    await room.console.shows("people", "1 of 2 connected")
    assert room.stored(site, "epoch") == 1
    assert site.first.errors == ""


@awaited
async def test_when_the_owner_is_killed_another_takes_over_with_nothing_lost(site):
    room = await Class.trading(site)
    confirmed = await Confirmed.on(room.far)
    site.first.kill()
    far = await resume_on_second(site, room)
    await confirmed.still_stands(site, far)
    assert site.second.errors == ""


@awaited
async def test_a_frozen_owner_that_wakes_cannot_write(site):
    room = await Class.trading(site)
    site.first.process.send_signal(signal.SIGSTOP)
    stale = room.near.message("pri", **INDICATION)
    waiting = asyncio.create_task(room.near.send(stale))
    far = await resume_on_second(site, room)
    owner = room.stored(site, "owner")
    site.first.process.send_signal(signal.SIGCONT)
    assert await room.near.closed() == CloseCode.RECONNECT
    outcome = (await asyncio.gather(waiting, return_exceptions=True))[0]
    assert isinstance(outcome, ConnectionError) or not outcome["ok"]

    near = await room.browsers[0].rewatch(room.code)
    assert not (await near.send(stale | {"is_repeat": True}))["ok"]
    assert journalled_ids(site.second)[stale["id"]] == 0
    assert all([(await each.do("pri", **INDICATION))["ok"] for each in (near, far)])
    assert room.stored(site, "owner") == owner


@awaited
async def test_an_owner_frozen_inside_a_commit_does_not_keep_the_room(site):
    room = await Class.trading(site)
    with psycopg.connect(site.first.variables["DATABASE_URL"]) as holder:
        holder.execute("LOCK rooms_journalentry IN SHARE MODE")
        waiting = asyncio.create_task(room.near.do("pri", **INDICATION))
        async with asyncio.timeout(30):
            while not site.first.rows("SELECT 1 FROM pg_locks WHERE NOT granted"):
                await asyncio.sleep(0.02)
        site.first.process.send_signal(signal.SIGSTOP)
    far = await resume_on_second(site, room)
    assert (await far.do("pri", **INDICATION))["ok"]
    site.first.process.send_signal(signal.SIGCONT)
    outcome = (await asyncio.gather(waiting, return_exceptions=True))[0]
    assert isinstance(outcome, ConnectionError) or not outcome["ok"]
    await room.near.closed()


@awaited
async def test_the_room_recovers_when_redis_restarts(site, redis):
    room = await Class.trading(site)
    confirmed = await Confirmed.on(room.far)
    redis.stop()
    try:
        assert await room.far.closed() == CloseCode.RECONNECT
        assert (await room.near.do("pri", **INDICATION))["ok"]
        await Browser(site.second.url).join(room.code, "Meanwhile")
    finally:
        redis.start()
    far = await room.browsers[1].rewatch(room.code)
    await confirmed.still_stands(site, far)
    assert far.clock["rate"] and room.stored(site, "epoch") == 1
    assert "Traceback" not in site.first.errors


@awaited
async def test_the_room_recovers_when_postgres_restarts(site, postgres):
    room = await Class.trading(site)
    confirmed = await Confirmed.on(room.far)
    postgres.stop()
    try:
        await room.far.closed()
    finally:
        postgres.start()
    console = await site.instructor.rewatch(room.code, "console")
    far = await room.browsers[1].rewatch(room.code)
    assert (await console.do("run_clock"))["ok"]
    await confirmed.still_stands(site, far)


@awaited
async def test_a_silent_lobby_stays_open(site):
    code = await site.instructor.open_room("the-crowd")
    console = await site.instructor.watch(code, "console")
    student = Browser(site.second.url)
    await student.join(code, "Early")
    screen = await student.watch(code)
    since = screen.clock["stamp"]
    await screen.until(lambda: screen.clock["stamp"] > since + 8_000)
    await console.do("tell_class", text="Still here")
    await screen.shows("status", "Still here")


@awaited
async def test_a_right_that_goes_on_one_process_closes_screens_on_the_other(site):
    room = await Class.trading(site)
    query = "SELECT recovery_code FROM rooms_seat WHERE nickname = 'Far' ORDER BY id DESC"
    recovery = site.first.rows(query)[0][0]
    await Browser(site.first.url).submit("/join/recover/", code=room.code, recovery_code=recovery)
    await room.far.closed()

    borrowed = Browser(site.first.url)
    await borrowed.submit("/sign-in/", username="instructor", password=PASSWORD)
    console = await borrowed.through(site.second.url).watch(room.code, "console")
    await borrowed.submit("/sign-out/")
    await console.closed()


@awaited
async def test_wrong_guesses_add_up_across_processes(site):
    guesser = Browser(site.first.url)
    for _ in range(MISSES_PER_BROWSER):
        await guesser.submit("/join/", code="ZZZZZ", nickname="G")
    page = await guesser.through(site.second.url).submit("/join/", code="ZZZZZ", nickname="G")
    assert "Too many wrong tries" in page.text


@awaited
async def test_a_crowd_shares_a_few_database_connections(site):
    code = await site.instructor.open_room("the-crowd")
    browsers = [Browser(site.servers[number % 2].url) for number in range(60)]
    await asyncio.gather(*(each.join(code, f"S{n}") for n, each in enumerate(browsers)))
    for _ in range(3):
        screens = await asyncio.gather(*(each.watch(code) for each in browsers))
        await asyncio.gather(*(each.close() for each in screens))
    [(owned,)] = site.first.rows("SELECT count(*) FROM rooms_room WHERE owner != ''")
    [(held,)] = site.first.rows(
        "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()"
    )
    assert held <= 2 * (POOLED_CONNECTIONS + FAST_PATH_THREADS + 1) + owned + 1
    assert site.first.errors == ""
