"""How this copy of MarketLab was installed, for its version and for advice that fits it."""

import json
import sys
import tomllib
from importlib import metadata
from pathlib import Path
from typing import Any, Final

_PROJECT_FILE: Final = Path(__file__).resolve().parents[1] / "pyproject.toml"


def version() -> str:
    return str(project["version"]) if (project := _clone()) else metadata.version("marketlab")


def how_to_add(extra: str) -> str:
    """The command that adds an extra's packages.

    It never names MarketLab itself: that name on PyPI is someone else's.
    """
    packages = [f'"{each}"' for each in _packages(extra)]
    environment = Path(sys.prefix)
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    if not _is_made_by_uv(environment):
        return f"{python} -m pip install {' '.join(packages)}"
    added, source = " ".join(f"--with {each}" for each in packages), _source()
    if source and (environment / "uv-receipt.toml").exists():
        return f'uv tool install {added} "{source}"'
    if source and environment.resolve().parent.name.startswith(("archive-v", "environments-v")):
        return f'uvx {added} --from "{source}" marketlab'  # it runs from uv's cache
    return f"uv pip install --python {python} {' '.join(packages)}"


def _clone() -> dict[str, Any] | None:
    if not _PROJECT_FILE.exists():
        return None
    project = tomllib.loads(_PROJECT_FILE.read_text(encoding="utf-8")).get("project", {})
    return project if project.get("name") == "marketlab" else None


def _packages(extra: str) -> list[str]:
    if project := _clone():
        return list(project["optional-dependencies"][extra])
    required = (each.partition(";") for each in metadata.requires("marketlab") or ())
    return [name.strip() for name, _, marker in required if f"extra == '{extra}'" in marker]


def _is_made_by_uv(environment: Path) -> bool:
    settings = environment / "pyvenv.cfg"
    return settings.exists() and b"\nuv = " in settings.read_bytes()


def _source() -> str:
    """What the installer was given: a repository, a folder or a file."""
    if _clone() or not (note := metadata.distribution("marketlab").read_text("direct_url.json")):
        return ""
    origin = json.loads(note)
    if repository := origin.get("vcs_info"):
        revision = repository.get("requested_revision")
        return f"{repository['vcs']}+{origin['url']}" + (f"@{revision}" if revision else "")
    return str(origin["url"])
