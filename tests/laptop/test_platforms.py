"""The real server and commands, under the limits of Windows and macOS."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress
from urllib.request import urlopen

import pytest

from marketlab.benchmarks.client import Browser, first_instructor
from marketlab.server.capacity import allow_more_open_files
from tests.laptop.hall import play
from tests.laptop.simulated import WINDOWS_SELECT_SOCKETS, simulated_server
from tests.server import ROOT, Server, awaited, finish

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="imposes limits on Linux")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("data")


@pytest.fixture
def data(folder):
    """A new site that keeps the last one's static files, which are slow to collect."""
    for file in (*folder.glob("*.sqlite3*"), *folder.glob("*.log")):
        file.unlink()
    allow_more_open_files()
    return folder


@pytest.mark.parametrize(("platform", "default"), [("win32", "uvicorn"), ("darwin", "daphne")])
def test_the_default_server_holds_more_sockets_than_the_platform_first_allows(
    data, platform, default
):
    with simulated_server(data, platform) as server:
        found = finish(play(server, seats=75, seconds=1))
        assert found["open_files"] > WINDOWS_SELECT_SOCKETS
        assert found["accepted"] and not found["unanswered"] and not found["not_journalled"]
        assert urlopen(f"{server.url}/sandbox/primex/").headers["Server"] == default
    assert server.errors == "" and "phones joining" not in server.banner


def test_daphne_on_windows_is_warned_of_and_does_stop(data):
    with simulated_server(data, "win32", options=("--server", "daphne")) as server:
        assert "Daphne stops at about 73 phones" in server.banner
        with ExitStack() as held:
            with suppress(ConnectionError):
                for _ in range(WINDOWS_SELECT_SOCKETS):
                    held.enter_context(socket.create_connection(("127.0.0.1", server.port)))
            assert server.process.wait(30) != 0
    assert "too many file descriptors" in server.errors


@pytest.fixture
def heeding_ctrl_c():
    """A shell's background job ignores Ctrl+C, and a server would inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("name", ["daphne", "uvicorn"])
@awaited
async def test_ctrl_c_in_the_middle_of_a_class_is_quiet(data, name, heeding_ctrl_c):
    with Server(data, options=("--server", name)) as server:
        instructor, student = await first_instructor(server), Browser(server.url)
        code = await instructor.open_room("opening-bell")
        await student.join(code, "Owl")
        screens = [await student.watch(code), await instructor.watch(code, "console")]
        assert (await student.fetch("/sandbox/primex/")).status == 200
        server.process.send_signal(signal.SIGINT)
        for screen in screens:
            await screen.closed()
        assert server.process.wait(30) == 0
    assert server.errors == ""


def run_in(encoding, folder, *arguments):
    environment = Server(folder).environment | {"PYTHONIOENCODING": encoding, "PYTHONPATH": ROOT}
    done = subprocess.run(
        [sys.executable, *arguments], env=environment, cwd=ROOT, capture_output=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.decode(encoding)


@pytest.mark.parametrize("encoding", ["cp932", "cp1252"])
def test_commands_and_programs_print_where_output_is_not_unicode(folder, encoding):
    file = "fixtures/lessons/meeting-halfway.toml"
    lesson = run_in(encoding, folder, "manage.py", "lessons", "--read", file)
    assert len(lesson) > 500 and not re.search(r"\\u[0-9a-f]{4}", lesson)
    program = (
        "from marketlab.client import practise\n"
        "practise(lambda *_: [], 'the-crowd', rounds=1, report=lambda _: print('−5¢ Ōta'))"
    )
    assert re.match(r"[-－]5[¢￠] \\u014cta", run_in(encoding, folder, "-c", program))


def test_json_reads_back_exactly_where_output_is_not_unicode(folder):
    scenario = os.fspath(min(ROOT.glob("fixtures/scenarios/optimark/*.json")))
    printed = [
        run_in(encoding, folder, "manage.py", "scenario", "--json", scenario)
        for encoding in ("cp932", "utf-8")
    ]
    assert printed[0].isascii() and json.loads(printed[0]) == json.loads(printed[1])
