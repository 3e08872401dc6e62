"""Programs against the real server."""

import asyncio
import json

import pytest
from websockets.asyncio.client import connect
from websockets.exceptions import ConnectionClosed

from marketlab.benchmarks.client import Browser, first_instructor, start_trading
from marketlab.client import CannotTrade, TokenRefused, online, trade
from marketlab.client.online import socket_url
from marketlab.rooms.live.protocol import CloseCode
from tests.client.test_offline import EXAMPLES, example
from tests.rooms.test_served import running, signed_in
from tests.server import Server, awaited, finish

__all__ = ["running"]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("data")) as started:
        started.instructor = finish(first_instructor(started))
        yield started
        assert started.errors == ""


async def classroom(server, activity="the-crowd", students=1):
    code = await server.instructor.open_room(activity)
    console = await server.instructor.watch(code, "console")
    seats = []
    for number in range(students):
        await (browser := Browser(server.url)).join(code, f"Student {number}")
        seats.append(await browser.watch(code))
    return code, console, seats


async def token_for(console, seat):
    await console.do("set_room", allows_programs=True)
    return (await seat.do("issue_token"))["token"]


def program(server, token):
    url = socket_url(server.url)
    return connect(url, additional_headers={"Authorization": f"Bearer {token}"}, proxy=None)


async def frame_where(line, is_wanted):
    async with asyncio.timeout(60):
        while not is_wanted(frame := json.loads(await line.recv())):
            await line.send(json.dumps({"stamp": frame["clock"]["stamp"]}))
    return frame


def is_trading(frame):
    return frame.get("state", {}).get("phase") == "trading"


async def ask(line, message):
    await line.send(json.dumps(message))
    return (await frame_where(line, lambda frame: "answers" in frame))["answers"][0]


async def close_code(line):
    with pytest.raises(ConnectionClosed):
        await frame_where(line, lambda _frame: False)
    return line.close_code


async def run_example(server, market, token, told):
    options = {"every": 0.25, "rounds": 1, "report": told.append}
    return await asyncio.to_thread(trade, example(market), server.url, token, **options)


@pytest.mark.parametrize(("market", "activity"), EXAMPLES.items())
@awaited
async def test_an_example_plays_a_round_and_is_marked(server, market, activity):
    _code, console, (seat,) = await classroom(server, activity)
    told = []
    playing = asyncio.create_task(run_example(server, market, await token_for(console, seat), told))
    await start_trading(console)
    await console.shows("people", ">Program<")
    await console.do("end_round")
    (standing,) = await playing
    assert (standing.rank, standing.out_of) == (1, 1)  # apart from the robots
    assert not told[told.index("Trading is open.") + 1].startswith("Refused")


@awaited
async def test_the_client_comes_back_after_the_server_is_killed(server):
    code, console, (seat,) = await classroom(server)
    told = []
    token = await token_for(console, seat)
    playing = asyncio.create_task(run_example(server, "primex", token, told))
    await start_trading(console)
    await console.shows("people", ">Program<")
    server.kill()
    await asyncio.to_thread(server.start)
    console = await server.instructor.watch(code, "console")
    await console.do("end_round")
    assert (await playing)[0].score.volume >= 100
    assert any(line.startswith("No connection") for line in told)


@awaited
async def test_a_command_is_carried_out_once_and_only_trading_is_open_to_a_program(server):
    _code, console, (seat,) = await classroom(server, "opening-bell")
    async with program(server, await token_for(console, seat)) as line:
        await start_trading(console)
        clock = (await frame_where(line, is_trading))["clock"]
        order = {"do": "order", "side": "buy", "quantity": 1, "price": "140"}
        message = {"id": "once", "stamp": clock["stamp"], "round": 1, "command": order}
        first = await ask(line, message)
        assert first["ok"]
        assert await ask(line, message) == await ask(line, message | {"is_repeat": True}) == first
        assert server.rows("select count(*) from rooms_journalentry where client_id = 'once'") == [
            (1,)
        ]
        for forbidden in ("run_clock", "issue_token", "move_value"):
            refused = await ask(line, message | {"id": forbidden, "command": {"do": forbidden}})
            assert refused["reason"] == "malformed"


@pytest.mark.parametrize("how", ["student", "replaced", "instructor", "switched off"])
@awaited
async def test_a_revoked_token_ends_its_connection_and_opens_no_other(server, how):
    _code, console, (seat,) = await classroom(server)
    token = await token_for(console, seat)
    revoke = {
        "student": lambda: seat.do("revoke_token"),
        "replaced": lambda: seat.do("issue_token"),
        "instructor": lambda: console.do("change_seat", seat=1, revokes_token=True),
        "switched off": lambda: console.do("set_room", allows_programs=False),
    }[how]
    async with program(server, token) as line:
        await frame_where(line, lambda frame: "state" in frame)
        await revoke()
        assert await close_code(line) == CloseCode.NOT_ADMITTED
    with pytest.raises(TokenRefused):
        await run_example(server, "primex", token, [])


@awaited
async def test_there_is_no_token_until_the_instructor_allows_it(server):
    _code, _console, (seat,) = await classroom(server)
    assert "not allowed programs" in (await seat.do("issue_token"))["text"]
    for guess in ("x", "ml_wrong"):
        async with program(server, guess) as line:
            assert await close_code(line) == CloseCode.NOT_ADMITTED


@awaited
async def test_only_the_token_opens_the_api_whoever_asks(running):
    server = running
    server.instructor, colleague = server.owner, await signed_in(server, "colleague")
    code, console, (seat,) = await classroom(server)
    token = await token_for(console, seat)
    await (student := Browser(server.url)).join(code, "Neighbour")
    for browser in (server.instructor, colleague, student, Browser(server.url)):
        url = f"{socket_url(server.url)}?token={token}"
        async with connect(url, additional_headers=browser.cookie_header, proxy=None) as line:
            assert await close_code(line) == CloseCode.NOT_ADMITTED
    with pytest.raises(ConnectionError):
        await colleague.watch(code, "console")
    neighbour = await student.watch(code)
    for do, fields in (("set_room", {"allows_programs": False}), ("change_seat", {"seat": 1})):
        assert (await neighbour.do(do, **fields))["reason"] == "malformed"
    assert (await console.do("issue_token"))["reason"] == "malformed"
    await neighbour.do("revoke_token")
    async with program(server, token) as line:
        await frame_where(line, lambda frame: "state" in frame)


@awaited
async def test_an_error_in_the_strategy_is_not_taken_for_a_lost_connection(server):
    def strategy(_view, _chance):
        raise FileNotFoundError("prices.csv")

    _code, console, (seat,) = await classroom(server)
    token = await token_for(console, seat)
    await start_trading(console)
    with pytest.raises(FileNotFoundError):
        await asyncio.to_thread(trade, strategy, server.url, token)


def test_a_site_without_this_api_is_not_tried_for_ever(server, monkeypatch):
    monkeypatch.setattr(online, "socket_url", lambda url: socket_url(url).replace("/v1/", "/v0/"))
    with pytest.raises(CannotTrade, match="HTTP 403"):
        trade(example("primex"), server.url, "ml_any")


@awaited
async def test_programs_rank_apart_until_the_instructor_says_otherwise(server):
    code, console, (seat, _person) = await classroom(server, students=2)
    projector = await server.instructor.watch(code, "projector")
    playing = asyncio.create_task(run_example(server, "primex", await token_for(console, seat), []))
    await start_trading(console)
    await console.shows("people", ">Program<")
    await console.do("end_round")
    await playing
    await projector.shows("board", ": programs")
    await console.do("set_room", allows_programs=False)
    await console.shows("run", '"allows_programs": true')
    assert "Rank programs apart" in console.text("run")
    await console.do("set_room", ranks_programs_apart=False)
    await projector.until(lambda: ": programs" not in projector.text("board"))
    assert "Student 0" in projector.text("board")
