"""The real server, as a process on loopback with its own data folder."""

import os
import re
import sqlite3
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, Final, Self

from marketlab.environment import SITE_VARIABLES

_MANAGE: Final = Path(__file__).parents[2] / "manage.py"
THIS_MARKETLAB: Final = (
    (sys.executable, str(_MANAGE))
    if _MANAGE.exists()
    else (sys.executable, "-c", "from marketlab.cli import main; main()")
)


class Server:
    process: subprocess.Popen[str]

    def __init__(
        self,
        data_folder: Path | str,
        command: Sequence[str] = THIS_MARKETLAB,
        *,
        options: Sequence[str] = (),
        variables: Mapping[str, str] | None = None,
    ) -> None:
        self.options = options
        self.variables = dict(variables or {})
        self.data_folder = Path(data_folder)
        self.command = command
        self.port = 0
        self.banner = ""
        self.setup_link: str | None = None

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    @property
    def errors(self) -> str:
        return (self.data_folder / "stderr.log").read_text()

    @property
    def environment(self) -> dict[str, str]:
        left_out = ("DJANGO_SETTINGS_MODULE", *SITE_VARIABLES)
        inherited = {name: value for name, value in os.environ.items() if name not in left_out}
        return inherited | {"MARKETLAB_DATA": str(self.data_folder)} | self.variables

    def rows(self, query: str) -> list[Any]:
        if url := self.variables.get("DATABASE_URL"):
            import psycopg

            with psycopg.connect(url) as postgres:
                return postgres.execute(query).fetchall()
        with closing(sqlite3.connect(self.data_folder / "marketlab.sqlite3")) as database:
            return database.execute(query).fetchall()

    def manage(self, *arguments: str, given: str = "") -> subprocess.CompletedProcess[str]:
        """Run another command on the same site."""
        command = [*self.command, *arguments]
        return subprocess.run(
            command, input=given, env=self.environment, capture_output=True, encoding="utf-8"
        )

    def shell(self, script: str, given: str = "") -> str:
        """Run Python on the same site, and return what it prints."""
        done = self.manage("shell", "--no-imports", "-c", script, given=given)
        if done.returncode:
            raise RuntimeError(done.stderr)
        return done.stdout

    def start(self) -> Self:
        """Start, on the same port as last time if there was one."""
        self.data_folder.mkdir(parents=True, exist_ok=True)
        with (self.data_folder / "stderr.log").open("a") as log:
            self.process = subprocess.Popen(
                [*self.command, "serve", "--port", str(self.port), *self.options],
                env=self.environment,
                cwd=self.data_folder,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        assert self.process.stdout
        self.banner = ""
        while "Ctrl+C" not in self.banner:
            if not (line := self.process.stdout.readline()):
                raise RuntimeError(f"The server stopped:\n{self.errors}")
            self.banner += line
        self.port = int(re.findall(r"127\.0\.0\.1:(\d+)", self.banner)[0])
        link = re.search(r"https?://\S+/setup/\S+", self.banner)
        self.setup_link = link[0] if link else None
        return self

    def kill(self) -> None:
        assert self.process.stdout
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()

    __enter__ = start

    def __exit__(self, *_error: object) -> None:
        self.kill()
