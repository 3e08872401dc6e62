"""The set-up that docs/server/deployment.md gives, with nginx and TLS."""

import json
import re
import signal
import ssl
import subprocess

import pytest

from marketlab.benchmarks.client import Browser, first_instructor, start_trading
from marketlab.benchmarks.services import LOOPBACK, Service, program
from marketlab.server.network import claim_port
from tests.campus.conftest import skipped_if_absent
from tests.rooms.stepped import INDICATION
from tests.server import ROOT, Server, awaited, finish

MANUAL = (ROOT / "docs/server/deployment.md").read_text()


class Nginx(Service):
    upstreams = ()

    def __init__(self):
        super().__init__(program("nginx", "nginx-light"))
        self.url = f"https://localhost:{self.port}"
        request = "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost"
        files = "-addext subjectAltName=DNS:localhost -keyout marketlab.key -out marketlab.crt"
        openssl = [program("openssl", "openssl"), *request.split(), *files.split()]
        subprocess.run(openssl, cwd=self.folder, check=True, capture_output=True)
        self.trust = ssl.create_default_context(cafile=self.folder / "marketlab.crt")

    def arguments(self):
        site = re.search(r"```nginx\n(.*?)```", MANUAL, re.DOTALL)[1]
        for documented, local in {
            ":8001 ": f":{self.upstreams[0].port} ",
            ":8002 ": f":{self.upstreams[1].port} ",
            "listen 80;": f"listen {LOOPBACK}:{claim_port(LOOPBACK, 0)};",
            "listen 443 ": f"listen {LOOPBACK}:{self.port} ",
            "/etc/ssl/": f"{self.folder}/",
        }.items():
            assert documented in site
            site = site.replace(documented, local)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        scratch = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        (self.folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid pid; error_log stderr; events {}\n"
            f"http {{ access_log off; {scratch}\n{site} }}"
        )
        return ["-p", str(self.folder), "-c", "nginx.conf"]


@pytest.fixture(scope="module")
def nginx(postgres, redis, tmp_path_factory):
    with skipped_if_absent():
        proxy, folder = Nginx(), tmp_path_factory.mktemp("data")
    variables = {
        "MARKETLAB_URL": proxy.url,
        "DATABASE_URL": postgres.new_database(),
        "REDIS_URL": redis.url,
    }
    first, second = (
        Server(folder, options=("--server", "uvicorn"), variables=variables) for _ in range(2)
    )
    proxy.upstreams = first, second
    with first, second, proxy:
        proxy.instructor = finish(first_instructor(first, Browser(proxy.url, proxy.trust)))
        yield proxy
        assert "Traceback" not in first.errors


def test_the_deployment_check_is_clean(nginx, tmp_path):
    arguments = ("check", "--deploy", "--fail-level", "WARNING")
    assert "no issues (0 silenced)" in nginx.upstreams[0].manage(*arguments).stdout
    assert Server(tmp_path).manage(*arguments).returncode != 0


@awaited
async def test_everything_is_kept_to_https(nginx):
    assert nginx.upstreams[0].setup_link.startswith(nginx.url)
    page = await Browser(nginx.url, nginx.trust).fetch("/join/")
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    assert ["Secure" in cookie for cookie in page.headers.get_all("Set-Cookie")] == [True, True]
    direct = Browser(nginx.upstreams[0].url)
    assert (await direct.fetch("/join/")).headers["Location"] == f"{nginx.url}/join/"
    assert (await direct.fetch("/healthz")).status == 200


@awaited
async def test_a_client_cannot_choose_the_address_that_its_guesses_count_against(nginx):
    for number in range(31):
        guesser = Browser(nginx.url, nginx.trust)
        await guesser.fetch("/sign-in/")
        body = f"username=x&password=y&csrfmiddlewaretoken={guesser.cookies['csrftoken']}"
        headers = {
            "Content-Type": "application/x-www-form-urlencoded",
            "X-Forwarded-For": f"127.0.1.{number}",
        }
        page = await guesser.fetch("/sign-in/", body.encode(), headers)
    assert "Too many wrong tries" in page.text


@awaited
async def test_a_class_trades_through_the_proxy_and_outlasts_its_process(nginx):
    code = await nginx.instructor.open_room("the-crowd")
    console = await nginx.instructor.watch(code, "console")
    student, poller = (Browser(nginx.url, nginx.trust) for _ in range(2))
    await student.join(code, "Socket")
    await poller.join(code, "Poller")
    screen = await student.watch(code)
    await start_trading(console, plan=3)
    await screen.shows("status", "data-trading")
    message = screen.message("pri", **INDICATION)
    order = (await screen.send(message))["order"]

    line = {"Room-Line": (await poller.fetch(f"/poll/room/{code}/seat/", b"")).text}
    frames = [json.loads((await poller.fetch("/poll/next/", b"", line)).text) for _ in range(4)]
    assert [frame["number"] for frame in frames] == [1, 2, 3, 4]

    for server in nginx.upstreams:  # one of them owns the room
        server.kill()
        again = await student.rewatch(code)
        assert (await again.send(message))["order"] == order
        server.start()


@awaited
async def test_sockets_move_away_from_a_frozen_process(nginx):
    code = await nginx.instructor.open_room("the-crowd")
    console = await nginx.instructor.rewatch(code, "console")
    for server in nginx.upstreams:  # one of them has the room's sockets
        server.process.send_signal(signal.SIGSTOP)
        try:
            await console.close()
            console = await nginx.instructor.rewatch(code, "console")
        finally:
            server.process.send_signal(signal.SIGCONT)
