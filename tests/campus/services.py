"""PostgreSQL, Redis and nginx as throw-away processes, each on a free loopback port."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from itertools import count
from pathlib import Path

import psycopg
import pytest

from marketlab.serving.network import claim_port

LOOPBACK = "127.0.0.1"
START_SECONDS = 60


def program(name, package):
    """Skips the test if it is absent, except in CI, which must have installed it."""
    folders = [
        os.environ["PATH"],
        "/usr/sbin",
        *map(str, Path("/usr/lib/postgresql").glob("*/bin")),
    ]
    if found := shutil.which(name, path=os.pathsep.join(folders)):
        return found
    give_up = pytest.fail if os.environ.get("CI") else pytest.skip
    return give_up(f"{name} is not installed. On Debian: apt-get install {package}")


class Service:
    user = None
    stop_signal = signal.SIGTERM

    def __init__(self):
        # Not pytest's folder, which no other user may enter.
        self.folder = Path(tempfile.mkdtemp(prefix="marketlab-service-"))
        self.port = claim_port(LOOPBACK, 0)

    def command(self):
        raise NotImplementedError

    def is_ready(self):
        with socket.socket() as probe:
            return probe.connect_ex((LOOPBACK, self.port)) == 0

    def start(self):
        log = self.folder / "log"
        with log.open("a") as output:
            self.process = subprocess.Popen(
                self.command(), stdout=output, stderr=output, cwd=self.folder, user=self.user
            )
        deadline = time.monotonic() + START_SECONDS
        while not self.is_ready():
            assert self.process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.05)
        return self

    def stop(self):
        self.process.send_signal(self.stop_signal)
        self.process.wait()

    __enter__ = start

    def __exit__(self, *_error):
        self.stop()
        shutil.rmtree(self.folder)


class Redis(Service):
    stop_signal = signal.SIGKILL

    @property
    def url(self):
        return f"redis://{LOOPBACK}:{self.port}/0"

    def command(self):
        server = program("redis-server", "redis-server")
        return [server, "--bind", LOOPBACK, "--port", str(self.port), "--save", ""]


class Postgres(Service):
    user = "nobody" if os.geteuid() == 0 else None  # it refuses to run as root
    stop_signal = signal.SIGINT

    def __init__(self):
        initdb = Path(program("initdb", "postgresql")).resolve()
        super().__init__()
        self._server, self._names = initdb.with_name("postgres"), count()
        if self.user:
            shutil.chown(self.folder, self.user)
        options = ["--username=marketlab", "--auth=trust", "--encoding=UTF8", "--no-locale"]
        subprocess.run(
            [initdb, *options, "--no-sync", "data"],
            cwd=self.folder,
            user=self.user,
            check=True,
            capture_output=True,
        )

    def url(self, name):
        return f"postgres://marketlab@{LOOPBACK}:{self.port}/{name}"

    def command(self):
        return [self._server, "-D", "data", "-h", LOOPBACK, "-p", str(self.port), "-k", ""]

    def is_ready(self):
        try:
            psycopg.connect(self.url("postgres")).close()
        except psycopg.OperationalError:
            return False
        return True

    def new_database(self):
        name = f"site{next(self._names)}"
        with psycopg.connect(self.url("postgres"), autocommit=True) as database:
            database.execute(f"CREATE DATABASE {name}")
        return self.url(name)
