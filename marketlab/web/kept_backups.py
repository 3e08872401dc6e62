"""The automatic backups that the site holds, as its pages tell of them."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Final, NamedTuple

from django.conf import settings

AFTER_CLASS: Final = "after-class"
BEFORE_UPGRADE: Final = "before-upgrade"

_NAME: Final = re.compile(
    rf"((?:{AFTER_CLASS}|{BEFORE_UPGRADE})(?:-from-\d+)?)-(\d{{4}}-\d\d-\d\d-\d{{6}})\.sqlite3"
)

failure = ""
"""Why this process's latest attempt at a backup failed. Not a file, since the disk may be full."""


class KeptBackup(NamedTuple):
    made: datetime
    prefix: str
    path: Path


def folder() -> Path:
    return Path(settings.DATA_FOLDER, "backups")


def kept(occasion: str = "") -> list[KeptBackup]:
    """Newest first. A file with any other name is the user's own, and is left alone."""
    found = []
    for path in folder().glob(f"{occasion}*"):
        if named := _NAME.fullmatch(path.name):
            with suppress(ValueError):
                made = datetime.strptime(named[2], "%Y-%m-%d-%H%M%S").replace(tzinfo=UTC)
                found.append(KeptBackup(made, named[1], path))
    return sorted(found, reverse=True)
