import stat
import subprocess
import sys
from urllib.request import Request, urlopen

import pytest

from tests.server import ROOT, Server


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("data")) as running:
        yield running


def serve_again(server, port):
    command = [sys.executable, ROOT / "manage.py", "serve", "--port", str(port)]
    return subprocess.run(command, env=server.environment, capture_output=True, text=True)


def test_it_serves_pages_and_compressed_static_files(server):
    assert urlopen(f"{server.url}/healthz").status == 200
    assert "default-src 'self'" in urlopen(server.url).headers["Content-Security-Policy"]
    asking = Request(f"{server.url}/static/css/base.css", headers={"Accept-Encoding": "gzip"})
    assert urlopen(asking).headers["Content-Encoding"] == "gzip"


def test_the_key_is_private_and_a_new_site_prints_the_setup_link(server):
    assert stat.S_IMODE((server.data_folder / "secret-key").stat().st_mode) == 0o600
    assert b"Create your account" in urlopen(server.setup_link).read()


def test_a_port_in_use_gets_a_plain_message(server):
    done = serve_again(server, server.port)
    assert done.returncode == 1
    assert f"Port {server.port} is already in use" in done.stderr
    assert "Traceback" not in done.stderr


def test_a_second_server_may_not_share_the_data_folder(server):
    assert "Another MarketLab is using the data folder" in serve_again(server, 0).stderr
