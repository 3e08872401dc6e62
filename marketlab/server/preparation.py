"""Brings the database and the static files up to date. Several processes may start at once."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Final

from django.conf import settings
from django.contrib.staticfiles.finders import get_finders
from django.core.management import call_command
from django.core.management.base import CommandError
from django.db import DatabaseError, connection
from django.db.migrations.loader import MigrationLoader
from filelock import FileLock

from marketlab.databases import leave_the_pool
from marketlab.server.backups.files import is_from_a_later_version

_MIGRATION_LOCK: Final = 0x4D4C4142


def prepare_database() -> None:
    # The pool would retry in silence, and then report a timeout in place of the cause.
    leave_the_pool()
    try:
        with FileLock(settings.DATA_FOLDER / "preparing.lock"), _migration_lock():
            if is_from_a_later_version(MigrationLoader(connection)):
                raise CommandError(
                    "A later MarketLab has used this database. Install that version."
                )
            call_command("migrate", interactive=False, verbosity=0)
    except DatabaseError as error:
        raise CommandError(f"MarketLab cannot use its database: {error}") from None


def prepare_static_files() -> None:
    """Collects them only when they have changed, since another process may be serving them."""
    note = settings.DATA_FOLDER / "static.fingerprint"
    with FileLock(settings.DATA_FOLDER / "preparing.lock"):
        fingerprint = _fingerprint()
        if not (
            note.exists() and note.read_text() == fingerprint and settings.STATIC_ROOT.exists()
        ):
            note.unlink(missing_ok=True)
            call_command("collectstatic", interactive=False, clear=True, verbosity=0)
            note.write_text(fingerprint)


def _fingerprint() -> str:
    digest = hashlib.sha256()
    for finder in get_finders():
        for name, storage in sorted(finder.list([]), key=lambda found: found[0]):
            digest.update(name.encode() + b"\0" + Path(storage.path(name)).read_bytes())
    return digest.hexdigest()


@contextmanager
def _migration_lock() -> Iterator[None]:
    """Keeps out processes on other machines. Closing the connection releases the lock."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
    try:
        yield
    finally:
        connection.close()
