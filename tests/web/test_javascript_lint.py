"""`make lint` passes on our scripts. These show that its rules would catch a fault in one."""

import subprocess
import sysconfig
from pathlib import Path

import pytest

OXLINT = Path(sysconfig.get_path("scripts")) / "oxlint"
CONFIG = Path(__file__).parents[2] / ".oxlintrc.json"


def lint(folder, source):
    (folder / "clock.js").write_text("export const now = () => Date.now();\n")
    (folder / "page.js").write_text(source)
    command = [OXLINT, "--config", CONFIG, "--format", "unix", "."]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_a_sound_module_passes(tmp_path):
    source = 'import { now } from "./clock.js";\ndocument.title = now();\n'
    assert lint(tmp_path, source).returncode == 0


@pytest.mark.parametrize(
    ("source", "rule"),
    [
        ("document.title = now();", "no-undef"),
        ("const title = document.title;", "no-unused-vars"),
        ('import { now } from "./clock.js";', "no-unused-vars"),
        ('import { today } from "./clock.js";\ntoday();', "import(named)"),
    ],
)
def test_a_fault_fails(tmp_path, source, rule):
    result = lint(tmp_path, source)
    assert result.returncode == 1
    assert rule in result.stdout
