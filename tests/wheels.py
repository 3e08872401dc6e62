"""Checks that installing needs no compiler: `make wheels`. It asks the package index.

An installer takes the newest version that is allowed, wheel or no wheel. So each case is first
resolved as a user's installer would resolve it, and only then are those versions' wheels asked for.
"""

import os
import subprocess
import sys
import tomllib
from itertools import product
from pathlib import Path

from packaging.specifiers import SpecifierSet

ROOT = Path(__file__).parents[1]
OLDEST_MACOS = "13.0"
PLATFORMS = {
    "Windows x64": "x86_64-pc-windows-msvc",
    "Intel Mac": "x86_64-apple-darwin",
    "Apple Mac": "aarch64-apple-darwin",
    "Linux x64": "x86_64-manylinux_2_34",
}
SOURCES = {"pins": ["requirements.txt"], "ranges": ["pyproject.toml", "--extra", "uvicorn"]}


def claimed_pythons():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return list(SpecifierSet(project["requires-python"]).filter(f"3.{n}" for n in range(30)))


def pips_index():
    """uv does not read pip's settings, so pip's index is passed on unless uv has its own."""
    asked = [sys.executable, "-m", "pip", "config", "get", "global.index-url"]
    index = (
        os.environ.get("PIP_INDEX_URL")
        or subprocess.run(asked, capture_output=True, text=True).stdout.strip()
    )
    has_own = {"UV_INDEX_URL", "UV_DEFAULT_INDEX"} & set(os.environ)
    return {"UV_DEFAULT_INDEX": index} if index and not has_own else {}


def fault(source, platform, python, variables):
    """Why this case would need a compiler or would not install, or ""."""

    def resolve(*arguments, given=None):
        target = ["--python-platform", platform, "--python-version", python]
        plain = ["--quiet", "--no-header", "--no-annotate", "--python", sys.executable]
        command = [sys.executable, "-m", "uv", "pip", "compile", *arguments, *target, *plain]
        return subprocess.run(
            command, input=given, cwd=ROOT, env=variables, capture_output=True, text=True
        )

    chosen = resolve(*source)
    if chosen.returncode:
        return chosen.stderr
    wheels = resolve("-", "--no-deps", "--only-binary", ":all:", given=chosen.stdout)
    return wheels.stderr if wheels.returncode else ""


def main():
    variables = os.environ | pips_index() | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    cases = list(product(PLATFORMS, claimed_pythons(), SOURCES))
    failed = 0
    for platform, python, source in cases:
        found = fault(SOURCES[source], PLATFORMS[platform], python, variables)
        failed += bool(found)
        print(f"{platform}, Python {python}, {source}: {found.strip() or 'ok'}", flush=True)
    print(f"{len(cases) - failed} of {len(cases)} cases install from wheels alone.")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
