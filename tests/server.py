"""The real server, as a process on loopback with its own data folder."""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


class Server:
    def __init__(self, data_folder, command=(sys.executable, str(ROOT / "manage.py"))):
        self.data_folder = Path(data_folder)
        self.command = command
        self.port = 0
        self.process = None

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def errors(self):
        return (self.data_folder / "stderr.log").read_text()

    @property
    def environment(self):
        inherited = {k: v for k, v in os.environ.items() if k != "DJANGO_SETTINGS_MODULE"}
        return inherited | {"MARKETLAB_DATA": str(self.data_folder)}

    def start(self):
        """Start, on the same port as last time if there was one."""
        self.data_folder.mkdir(parents=True, exist_ok=True)
        with (self.data_folder / "stderr.log").open("a") as log:
            self.process = subprocess.Popen(
                [*self.command, "serve", "--port", str(self.port)],
                env=self.environment,
                cwd=self.data_folder,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        self.banner = ""
        while "Ctrl+C" not in self.banner:
            line = self.process.stdout.readline()
            assert line, f"the server stopped:\n{self.errors}"
            self.banner += line
        self.port = int(re.search(r"127\.0\.0\.1:(\d+)", self.banner)[1])
        link = re.search(r"http://\S+/setup/\S+", self.banner)
        self.setup_link = link and link[0]
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()

    __enter__ = start

    def __exit__(self, *_error):
        self.kill()
