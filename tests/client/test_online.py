"""Programs against the real server."""

import asyncio
import json
import re

import pytest
from websockets.asyncio.client import connect
from websockets.exceptions import ConnectionClosed

from marketlab.benchmarks.client import Browser, first_instructor, start_trading
from marketlab.client import TokenRefused, trade
from marketlab.rooms.live.protocol import Closing
from tests.client.test_offline import EXAMPLES, example
from tests.rooms.test_served import awaited, finish
from tests.server import ROOT, Server


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("data")) as running:
        running.instructor = finish(first_instructor(running))
        yield running
        assert running.errors == ""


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
    url = f"ws://127.0.0.1:{server.port}/ws/api/v1/"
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
    assert not told[0].startswith("Refused")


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
async def test_the_manuals_message_trades_once_and_shows_no_secret(server):
    _code, console, (seat, other) = await classroom(server, students=2)
    manual = re.search(r"```json(.*?)```", (ROOT / "docs/api.md").read_text(), re.DOTALL)[1]
    async with program(server, await token_for(console, seat)) as line:
        await start_trading(console)
        frame = await frame_where(line, is_trading)
        message = json.loads(manual) | {"stamp": frame["clock"]["stamp"]}
        first = await ask(line, message)
        assert first["ok"]
        assert await ask(line, message) == await ask(line, message | {"is_repeat": True}) == first
        await console.do("end_round")
        ended = await frame_where(line, lambda frame: frame.get("state", {}).get("result"))
        assert ended["state"]["result"]["score"]["volume"] == 100

        await start_trading(console, plan=3)  # the round with hidden offers
        assert (await other.do("pri", side="buy", quantity=1234, offset=3))["ok"]
        await console.do("pause_clock")
        paused = await frame_where(line, lambda f: f.get("state", {}).get("phase") == "paused")
        message |= {key: paused["clock"][key] for key in ("stamp", "round")}
        view = paused["state"]["view"]
        assert (view["market"]["indications"], view["score"].get("value")) == ([], None)
        assert not re.search("seat-2|robot-|Student", json.dumps(view))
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
        assert await close_code(line) == Closing.NOT_YOURS
    with pytest.raises(TokenRefused):
        await run_example(server, "primex", token, [])


@awaited
async def test_there_is_no_token_until_the_instructor_allows_it(server):
    _code, _console, (seat,) = await classroom(server)
    assert "not allowed programs" in (await seat.do("issue_token"))["text"]
    for guess in ("x", "ml_wrong"):
        async with program(server, guess) as line:
            assert await close_code(line) == Closing.NOT_YOURS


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
    await console.do("set_room", ranks_programs_apart=False)
    await projector.until(lambda: ": programs" not in projector.text("board"))
    assert "Student 0" in projector.text("board")
