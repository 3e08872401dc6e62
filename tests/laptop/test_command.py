import io
import json
import re
import subprocess
import sys
import tomllib
from types import SimpleNamespace

import pytest
from django.core.management import get_commands
from django.db import connection

from marketlab import cli, installation, output, paths
from marketlab.server import capacity
from tests.server import ROOT, Server

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_help_gives_each_of_our_commands_a_line_and_makes_no_folder(tmp_path):
    site = Server(tmp_path / "data")
    listed = dict(re.findall(r"^  ([a-z]+)  +(\S.+\.)$", site.manage("--help").stdout, re.M))
    assert set(listed) == {name for name, app in get_commands().items() if "marketlab" in app}
    assert "--lan" in site.manage("serve", "--help").stdout
    assert site.manage("--version").stdout == f"MarketLab {PROJECT['version']}\n"
    assert "migrate" in site.manage("help", "--commands").stdout.split()
    assert not site.data_folder.exists()


@pytest.mark.parametrize(
    ("given", "is_terminal", "run"),
    [
        ([], True, ["serve", "--open"]),
        ([], False, ["serve"]),
        (["--lan"], True, ["serve", "--open", "--lan"]),
        (["serve"], True, ["serve"]),
        (["migrate", "--plan"], True, ["migrate", "--plan"]),
    ],
)
def test_with_no_command_it_serves(monkeypatch, given, is_terminal, run):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: is_terminal)
    assert cli.with_default_command(given) == run


def test_a_worker_that_is_still_starting_ignores_ctrl_c():
    script = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "import marketlab.cli; signal.raise_signal(signal.SIGINT)"
    )
    command = [sys.executable, "-c", script]
    assert b"KeyboardInterrupt" in subprocess.run(command, cwd=ROOT, capture_output=True).stderr
    worker = subprocess.run([*command, "--multiprocessing-fork"], cwd=ROOT, capture_output=True)
    assert (worker.returncode, worker.stderr) == (0, b"")


@pytest.mark.parametrize(
    ("encoding", "is_json", "printed"),
    [
        ("cp1252", False, r'"-20 1/8 é \u682a \ud83e\udd89"'),
        ("cp932", False, r'"－20 1/8 \u00e9 株 \ud83e\udd89"'),
        ("cp932", True, json.dumps("−20⅛ é 株 🦉")),
        ("utf-8", True, '"−20⅛ é 株 🦉"'),
    ],
)
def test_what_the_output_cannot_encode_is_still_readable(monkeypatch, encoding, is_json, printed):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(raw := io.BytesIO(), encoding))
    output.make_output_safe(is_json=is_json)
    print('"−20⅛ é 株 🦉"', end="", flush=True)
    assert raw.getvalue().decode(encoding) == printed


@pytest.mark.parametrize(
    ("folder", "files", "advice"),
    [
        ("venv", {}, "{python} -m pip install {packages}"),
        ("venv", {"pyvenv.cfg": "\nuv = 1"}, "uv pip install --python {python} {packages}"),
        ("archive-v0/x", {"pyvenv.cfg": "\nuv = 1"}, 'uvx {added} --from "{url}" marketlab'),
        ("t", {"pyvenv.cfg": "\nuv = 1", "uv-receipt.toml": ""}, 'uv tool install {added} "{url}"'),
    ],
)
def test_advice_on_a_missing_extra_fits_the_installer(monkeypatch, tmp_path, folder, files, advice):
    (prefix := tmp_path / folder).mkdir(parents=True)
    for name, text in files.items():
        (prefix / name).write_text(text)
    origin = {"url": "file:///repo", "vcs_info": {"vcs": "git", "requested_revision": "v2"}}
    metadata = SimpleNamespace(
        requires=lambda _name: ["django>=5", "uvicorn>=1; extra == 'uvicorn'"],
        distribution=lambda _name: SimpleNamespace(read_text=lambda _file: json.dumps(origin)),
    )
    monkeypatch.setattr(installation, "sys", SimpleNamespace(prefix=prefix, executable="py"))
    monkeypatch.setattr(installation, "metadata", metadata)
    monkeypatch.setattr(installation, "_PROJECT_FILE", tmp_path / "none")
    assert installation.how_to_add("uvicorn") == advice.format(
        python="py", packages='"uvicorn>=1"', added='--with "uvicorn>=1"', url="git+file:///repo@v2"
    )


BY_NAME = re.compile(
    r"""(?:pip[x3]?\s+(?:install|run)|uvx|uv\s+(?:add|tool\s+(?:install|run)))
        (?:\s+-[\w-]+(?:\s+3\.\d+)?)*\s+["']?marketlab\b(?![\w\[\],]*\s*@\s*\w+[+:]|[-/])""",
    re.VERBOSE | re.IGNORECASE,
)


def test_nothing_suggests_installing_by_name():
    """That name on PyPI is someone else's package."""
    for command in ("pip install -U {}", 'pip install "{}[campus]"', "uvx {}", "uvx --from {} x"):
        assert BY_NAME.search(command.format("marketlab"))
    assert not BY_NAME.search("uvx --from git+URL marketlab")
    files = [*ROOT.glob("*.md"), ROOT / "Makefile"]
    for folder in ("docs", "engines", "examples", "fixtures", "marketlab", "static", "templates"):
        files += (ROOT / folder).rglob("*")
    kinds = {"", ".html", ".js", ".md", ".po", ".py", ".toml"}
    texts = (file for file in files if file.suffix in kinds and file.is_file())
    assert [file for file in texts if BY_NAME.search(file.read_text("utf-8", "replace"))] == []


def test_the_default_server_on_windows_is_installed_there():
    pins = (ROOT / "requirements.txt").read_text().splitlines()
    for listed in (PROJECT["dependencies"], pins):
        assert any(re.fullmatch(r"uvicorn\S+; sys_platform == 'win32'", each) for each in listed)


def test_a_low_hard_limit_on_open_files_is_warned_of():
    pytest.importorskip("resource")
    script = (
        "import resource; resource.setrlimit(resource.RLIMIT_NOFILE, (256, 1000))\n"
        "from marketlab.server.capacity import *; print(warning('daphne', allow_more_open_files()))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert "allows 1,000 open files, enough for about 133 phones" in done.stdout
    assert capacity.warning("uvicorn", 10_240) == ""


@pytest.mark.django_db
def test_sqlite_asks_macos_to_flush_the_drives_cache():
    with connection.cursor() as cursor:
        assert cursor.execute("PRAGMA fullfsync").fetchone() == (1,)


STORE = r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12_3.12_x64__qbz5n2kfra8p0"
USUAL = "AppData/Local/MarketLab"
PRIVATE = "AppData/Local/Packages/PythonSoftwareFoundation.Python.3.12_q/LocalCache/Local/MarketLab"


@pytest.fixture
def windows_folder(monkeypatch, tmp_path):
    monkeypatch.delenv("MARKETLAB_DATA")
    monkeypatch.setattr(paths.Path, "home", lambda: tmp_path)
    monkeypatch.setattr(paths, "user_data_path", lambda *_: tmp_path / USUAL)

    def under(python):
        windows = SimpleNamespace(platform="win32", base_prefix=python, stderr=sys.stderr)
        monkeypatch.setattr(paths, "sys", windows)
        return paths.data_folder()

    return under


def test_only_the_stores_python_keeps_out_of_appdata(windows_folder, tmp_path):
    assert windows_folder(r"C:\Python312") == tmp_path / USUAL
    assert windows_folder(STORE) == tmp_path / "MarketLab data"


@pytest.mark.parametrize(("python", "old"), [(STORE, USUAL), (r"C:\Python312", PRIVATE)])
def test_data_is_rescued_from_the_stores_appdata(windows_folder, tmp_path, capsys, python, old):
    (tmp_path / old).mkdir(parents=True)
    (tmp_path / old / "marketlab.sqlite3").write_text("grades")
    with paths.FileLock(tmp_path / old / "server.lock"), pytest.raises(SystemExit, match="using"):
        windows_folder(python)
    safe = windows_folder(python)
    assert safe == tmp_path / "MarketLab data" and "has copied" in capsys.readouterr().err
    assert (safe / "marketlab.sqlite3").read_text() == "grades"
    assert windows_folder(r"C:\Python313") == windows_folder(STORE) == safe
