"""PostgreSQL and Redis as throw-away processes, each on a free loopback port."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from abc import ABC, abstractmethod
from itertools import count
from pathlib import Path
from typing import Final, Self

from django.core.management.base import CommandError

from marketlab.server.network import claim_port

LOOPBACK: Final = "127.0.0.1"
START_SECONDS: Final = 60


class NotInstalled(CommandError):
    pass


def program(name: str, debian_package: str) -> Path:
    off_the_path = ["/usr/sbin", *map(str, Path("/usr/lib/postgresql").glob("*/bin"))]
    if found := shutil.which(name, path=os.pathsep.join([os.environ["PATH"], *off_the_path])):
        return Path(found)
    raise NotInstalled(f"{name} is not installed. On Debian: apt-get install {debian_package}")


class Service(ABC):
    user: str | None = None
    stop_signal = signal.SIGTERM

    def __init__(self, executable: Path) -> None:
        self.executable = executable
        self.folder = Path(tempfile.mkdtemp(prefix="marketlab-service-"))
        self.port = claim_port(LOOPBACK, 0)

    @abstractmethod
    def arguments(self) -> list[str]: ...

    def is_ready(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex((LOOPBACK, self.port)) == 0

    def start(self) -> Self:
        log, command = self.folder / "log", [str(self.executable), *self.arguments()]
        with log.open("a") as output:
            self.process = subprocess.Popen(
                command, stdout=output, stderr=output, cwd=self.folder, user=self.user
            )
        deadline = time.monotonic() + START_SECONDS
        while not self.is_ready():
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.stop()
                raise RuntimeError(f"{self.executable.name} did not start:\n{log.read_text()}")
            time.sleep(0.05)
        return self

    def stop(self) -> None:
        self.process.send_signal(self.stop_signal)
        self.process.wait()

    __enter__ = start

    def __exit__(self, *_error: object) -> None:
        self.stop()
        shutil.rmtree(self.folder)


class Redis(Service):
    def __init__(self) -> None:
        super().__init__(program("redis-server", "redis-server"))
        self.url = f"redis://{LOOPBACK}:{self.port}/0"

    def arguments(self) -> list[str]:
        return ["--bind", LOOPBACK, "--port", str(self.port), "--save", ""]


class Postgres(Service):
    stop_signal = signal.SIGINT

    def __init__(self) -> None:
        initdb = program("initdb", "postgresql").resolve()
        super().__init__(initdb.with_name("postgres"))
        self._numbers = count()
        if os.geteuid() == 0:  # it refuses to run as root
            self.user = "nobody"
            shutil.chown(self.folder, self.user)
        options = ["--username=marketlab", "--auth=trust", "--encoding=UTF8", "--no-locale"]
        subprocess.run(
            [initdb, *options, "--no-sync", "data"],
            cwd=self.folder,
            user=self.user,
            check=True,
            capture_output=True,
        )

    def arguments(self) -> list[str]:
        return ["-D", "data", "-h", LOOPBACK, "-p", str(self.port), "-k", ""]

    def is_ready(self) -> bool:
        asking = [str(self.executable.with_name("pg_isready")), "-q", "-d", self._url("postgres")]
        return subprocess.run(asking).returncode == 0

    def new_database(self) -> str:
        """Its URL."""
        name = f"site{next(self._numbers)}"
        where = f"--maintenance-db={self._url('postgres')}"
        subprocess.run([self.executable.with_name("createdb"), where, name], check=True)
        return self._url(name)

    def _url(self, name: str) -> str:
        return f"postgres://marketlab@{LOOPBACK}:{self.port}/{name}"
