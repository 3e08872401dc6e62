"""Finds the markets that are installed."""

import tomllib
from importlib.metadata import EntryPoint, entry_points
from typing import Final, NamedTuple

from marketlab.paths import ASSETS

GROUP: Final = "marketlab.markets"
OUR_DISTRIBUTION: Final = "marketlab"


class Plugin(NamedTuple):
    """A market that has been found, and not yet imported."""

    entry_point: EntryPoint
    distribution: str
    """The name that it was installed by."""


def installed_plugins() -> list[Plugin]:
    """Ours come first, so that no other can take one of their names."""
    found = [
        Plugin(entry_point, entry_point.dist.name if entry_point.dist else "")
        for entry_point in entry_points(group=GROUP)
    ]
    ours = _in_a_clone() or [each for each in found if each.distribution == OUR_DISTRIBUTION]
    others = [each for each in found if each.distribution != OUR_DISTRIBUTION]
    return ours + sorted(others, key=lambda each: (each.entry_point.name, each.distribution))


def _in_a_clone() -> list[Plugin]:
    """A clone need not be installed, so its entry points are read from where they are declared."""
    file = ASSETS / "pyproject.toml"
    if not file.exists():
        return []
    declared = tomllib.loads(file.read_text(encoding="utf-8"))["project"]["entry-points"][GROUP]
    return [
        Plugin(EntryPoint(name, target, GROUP), OUR_DISTRIBUTION)
        for name, target in declared.items()
    ]
