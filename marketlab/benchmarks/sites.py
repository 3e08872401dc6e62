"""A throw-away site to measure, and what its processes use. Usage is read from Linux's /proc."""

import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.core.management.base import CommandParser

from marketlab.benchmarks.server import Server
from marketlab.benchmarks.services import Postgres, Redis
from marketlab.server.capacity import allow_more_open_files, default_server
from marketlab.server.servers import SERVERS


def add_site_arguments(parser: CommandParser) -> None:
    parser.add_argument("--server", choices=list(SERVERS), default=default_server())
    parser.add_argument(
        "--campus", action="store_true", help="two processes, on a PostgreSQL and Redis of its own"
    )


@contextmanager
def throw_away_site(options: dict[str, Any]) -> Iterator[list[Server]]:
    allow_more_open_files()
    with ExitStack() as stack:
        folder, variables = stack.enter_context(TemporaryDirectory()), {}
        if options["campus"]:
            variables["DATABASE_URL"] = stack.enter_context(Postgres()).new_database()
            variables["REDIS_URL"] = stack.enter_context(Redis()).url
        chosen = ("--server", options["server"])
        yield [
            stack.enter_context(Server(folder, options=chosen, variables=variables))
            for _process in range(2 if variables else 1)
        ]


def cpu_seconds(servers: Iterable[Server]) -> float:
    stats = (_proc(server.process.pid, "stat").rpartition(")")[2].split() for server in servers)
    return sum((int(s[11]) + int(s[12])) / os.sysconf("SC_CLK_TCK") for s in stats if s)


def memory_mb(servers: Iterable[Server]) -> float:
    return sum(_status_mb(server.process.pid, "VmRSS") for server in servers)


def open_files(servers: Iterable[Server]) -> int:
    """Sockets and database connections among them."""
    return sum(len(list(Path(f"/proc/{server.process.pid}/fd").glob("*"))) for server in servers)


def workers_peak_mb(server: Server) -> float:
    """The most that any of its worker processes has held."""
    workers = [
        int(each.name)
        for each in Path("/proc").glob("[0-9]*")
        if f"\nPPid:\t{server.process.pid}\n" in _proc(int(each.name), "status")
    ]
    return max((_status_mb(worker, "VmHWM") for worker in workers), default=0)


def _status_mb(pid: int, name: str) -> float:
    kibibytes = _proc(pid, "status").partition(f"{name}:")[2].split()[:1]
    return int(kibibytes[0]) * 1024 / 1e6 if kibibytes else 0


def _proc(pid: int, name: str) -> str:
    with suppress(OSError):
        return Path("/proc", str(pid), name).read_text()
    return ""
