"""The backups that the site makes by itself, and how many of them it keeps."""

import shutil
import sqlite3
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Final

from django.conf import settings
from django.core.management.base import CommandError
from django.db import DEFAULT_DB_ALIAS, Error, connection
from django.db.migrations.recorder import MigrationRecorder
from filelock import FileLock

from marketlab.server.backups.files import DRAFT_PREFIX, dated_name, write_backup
from marketlab.web.kept_backups import AFTER_CLASS, BEFORE_UPGRADE, KeptBackup, folder, kept

LATEST_KEPT: Final = 3
DAYS_KEPT: Final = 7
UPGRADES_KEPT: Final = 3
SPARE_BYTES: Final = 100_000_000
"""What a backup must leave free on the disk, for the class that comes next."""


class BackupFailed(Exception):
    """The message gives the cause."""


def before_migrating(using: str, plan: Sequence[object] = (), **_details: object) -> None:
    """Receives `pre_migrate`, so that Django's own `migrate` is covered as `serve` is."""
    if using != DEFAULT_DB_ALIAS or not plan or not settings.MAKES_BACKUPS:
        return
    if not (applied := len(MigrationRecorder(connection).applied_migrations())):
        return
    try:
        with _alone():
            path = _write(f"{BEFORE_UPGRADE}-from-{applied}")
            # One for each state of the tables, or a migration that fails at every start would
            # push out the backup from before it.
            others = [each for each in kept(BEFORE_UPGRADE) if each.path != path]
            earlier = [each for each in others if not path.name.startswith(f"{each.prefix}-")]
            _delete(others, but=earlier[: UPGRADES_KEPT - 1])
    except BackupFailed as failure:
        raise CommandError(
            f"The database needs an upgrade, but could not be backed up first: {failure}\n"
            "Nothing was changed. Put that right and start again, or set MARKETLAB_BACKUPS=off "
            "to upgrade without a backup."
        ) from None
    print(f"Before its upgrade, the database was saved in {path}", file=sys.stderr)


def after_class(mark: str) -> None:
    """Back up, unless another process has already done so for this mark. Raises `BackupFailed`."""
    with _alone():
        if mark != saved_mark():
            path = _write(AFTER_CLASS)
            (folder() / "latest.txt").write_text(mark)
            others = [each for each in kept(AFTER_CLASS) if each.path != path]
            last_of_day = {each.made.date(): each for each in reversed(kept(AFTER_CLASS))}
            days = sorted(last_of_day.values(), reverse=True)[:DAYS_KEPT]
            _delete(others, but=[*others[: LATEST_KEPT - 1], *days])


def saved_mark() -> str:
    """What the latest backup after a class was given, to say which rounds it holds."""
    try:
        return (folder() / "latest.txt").read_text(errors="replace")
    except OSError:
        return ""


@contextmanager
def _alone() -> Iterator[None]:
    try:
        folder().mkdir(mode=0o700, exist_ok=True)
        with FileLock(settings.DATA_FOLDER / "backups.lock"):
            yield
    except (OSError, Error, sqlite3.Error, CommandError) as error:
        raise BackupFailed(str(error)) from error


def _write(prefix: str) -> Path:
    for abandoned in folder().glob(f"{DRAFT_PREFIX}*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    if shutil.disk_usage(folder()).free < (needed := _database_bytes() + SPARE_BYTES):
        raise BackupFailed(f"The disk needs {needed / 1e6:,.0f} MB free.")
    write_backup(path := folder() / dated_name(prefix))
    return path


def _database_bytes() -> int:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
            if connection.vendor == "sqlite"
            else "SELECT pg_database_size(current_database())"
        )
        return int(cursor.fetchone()[0])


def _delete(backups: Sequence[KeptBackup], but: Sequence[KeptBackup]) -> None:
    for each in set(backups) - set(but):
        each.path.unlink(missing_ok=True)
