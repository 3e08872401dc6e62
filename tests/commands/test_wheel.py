import os
import subprocess
import sys
import zipfile
from urllib.request import urlopen

from engines.registry import engines_by_name
from tests.server import ROOT, Server


def test_a_built_wheel_serves_the_site_away_from_the_checkout(tmp_path, monkeypatch):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    zipfile.ZipFile(wheel).extractall(installed := tmp_path / "installed")
    monkeypatch.setenv("PYTHONPATH", os.fspath(installed))
    command = (sys.executable, "-c", "from marketlab.cli import main; main()")
    with Server(tmp_path / "data", command) as server:
        sandboxes = [f"/sandbox/{name}/" for name in engines_by_name()]
        for path in ("/", "/lessons/", "/play/", "/static/js/theme.js", *sandboxes):
            assert urlopen(server.url + path).status == 200
