"""Clears what SQLite's files still hold of erased rows, without making a live room wait.

`secure_delete` overwrites a row, but not the copies that were left when it moved, or under an
earlier version: only rewriting the file removes those. The write-ahead log has further copies. A
step that cannot be taken at once stays noted in the data folder, and the server tries it again.
"""

import logging
import sqlite3
import threading
from contextlib import closing
from pathlib import Path
from typing import Final

from django.conf import settings
from django.db import connection

from marketlab.rooms.live.cluster.active_rooms import is_any_clock_running

MAX_BYTES_WHILE_SERVING: Final = 200_000_000
"""Every writer waits for a rewrite, so that of a larger file is left for the next start."""
_REWRITE: Final = "erased-needs-rewrite"
_EMPTY_LOG: Final = "erased-needs-checkpoint"

log = logging.getLogger(__name__)

_clearing = threading.Lock()


def note_erasure() -> None:
    if connection.vendor == "sqlite":
        with _clearing:
            try:
                _note(_REWRITE).touch()
                _note(_EMPTY_LOG).touch()
            except OSError as error:
                log.error("Erased data may remain in the database's files: %s", error)
        clear()


def clear(*, is_serving: bool = True) -> None:
    """Take whichever of the noted steps can be taken now."""
    rewrite, empty_log = _note(_REWRITE), _note(_EMPTY_LOG)
    with _clearing:
        if not (rewrite.exists() or empty_log.exists()):
            return
        file = Path(settings.DATABASES["default"]["NAME"])
        if connection.vendor != "sqlite" or not file.is_file():
            return
        try:
            # With no timeout, because a checkpoint that waits for a reader keeps writers out.
            with closing(sqlite3.connect(file, timeout=0, isolation_level=None)) as database:
                database.executescript("PRAGMA synchronous=FULL; PRAGMA fullfsync=ON")
                is_small = file.stat().st_size <= MAX_BYTES_WHILE_SERVING
                if rewrite.exists() and (not is_serving or is_small) and not is_any_clock_running():
                    empty_log.touch()
                    database.execute("VACUUM")
                    rewrite.unlink()
                if empty_log.exists() and _truncate_log(database):
                    empty_log.unlink()
        except (sqlite3.Error, OSError) as error:
            if getattr(error, "sqlite_errorname", "") != "SQLITE_BUSY":
                log.error("Erased data may remain in the database's files: %s", error)


def _truncate_log(database: sqlite3.Connection) -> bool:
    # The first does the copying beside the writers, and leaves the second next to nothing to do.
    database.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()
    is_busy, *_pages = database.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
    return not is_busy


def _note(name: str) -> Path:
    return Path(settings.DATA_FOLDER, name)
