"""Writes a backup file, and puts one back. Neither needs the server to stop."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final, NamedTuple

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandError
from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import F, Max
from django.utils import timezone

from marketlab.environment import sqlite_database
from marketlab.rooms.models import Room
from marketlab.server.backups.tables import copy_site

DRAFT_PREFIX: Final = ".marketlab-"
_KEY_TABLE: Final = "marketlab_secret_key"


class Backup(NamedTuple):
    """A backup that is open for reading."""

    alias: str
    """Its name among Django's database connections."""
    secret_key: str
    """Empty if it has none."""


def dated_name(prefix: str) -> str:
    return f"{prefix}-{timezone.now():%Y-%m-%d-%H%M%S}.sqlite3"


def is_from_a_later_version(loader: MigrationLoader) -> bool:
    return bool(loader.applied_migrations.keys() - loader.disk_migrations.keys())


def write_backup(path: Path) -> None:
    """The file appears whole or not at all, and only this user can read it."""
    loader = MigrationLoader(connection)
    if not loader.applied_migrations:
        raise CommandError("There is no site here yet. Check MARKETLAB_DATA and DATABASE_URL.")
    with TemporaryDirectory(prefix=DRAFT_PREFIX, dir=path.parent) as folder:
        draft = Path(folder, "draft")
        draft.touch(mode=0o600)
        if connection.vendor == "sqlite":
            with connection.cursor() as cursor:  # a snapshot, which holds up no writer
                cursor.execute("VACUUM INTO %s", [str(draft)])
        elif is_from_a_later_version(loader):
            raise CommandError("A later version has used this database. Back it up with that one.")
        elif loader.applied_migrations.keys() != loader.disk_migrations.keys():
            _copy_earlier_version(loader, draft)
        else:
            with _migrated(draft) as alias:
                copy_site(DEFAULT_DB_ALIAS, alias)
        with closing(sqlite3.connect(draft, isolation_level=None)) as database:
            database.execute("PRAGMA journal_mode=DELETE")
            database.execute(f"DROP TABLE IF EXISTS {_KEY_TABLE}")
            database.execute(f"CREATE TABLE {_KEY_TABLE} AS SELECT ? AS key", [settings.SECRET_KEY])
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        draft.replace(path)


@contextmanager
def opened_backup(path: Path) -> Iterator[Backup]:
    """Opens a copy of the file, checked and brought up to date."""
    with TemporaryDirectory(dir=settings.DATA_FOLDER) as folder:
        copy = Path(folder, "copy")
        key = _copy_and_check(path, copy)
        with _migrated(copy) as alias:
            yield Backup(alias, key)


def put_back(backup: Backup) -> None:
    # A higher epoch than any running owner has, so that each stops and its room loads again.
    highest = Room.objects.aggregate(highest=Max("epoch", default=0))["highest"]
    Room.objects.using(backup.alias).update(epoch=F("epoch") + highest + 1_000, owner="")
    copy_site(backup.alias, DEFAULT_DB_ALIAS)


def _copy_and_check(path: Path, copy: Path) -> str:
    if not path.is_file():
        raise CommandError(f"There is no file {path}.")
    try:
        with (
            closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as given,
            closing(sqlite3.connect(copy)) as database,
        ):
            given.backup(database)
            if (verdict := database.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
                raise sqlite3.DatabaseError(verdict)
            tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master")}
            if not {"django_migrations", Room._meta.db_table} <= tables:
                raise sqlite3.DatabaseError("it has none of MarketLab's tables")
            if _KEY_TABLE not in tables:  # a data folder's own database will do as well
                return ""
            return str(database.execute(f"SELECT key FROM {_KEY_TABLE}").fetchone()[0])
    except sqlite3.Error as error:
        raise CommandError(f"{path} is damaged, or is not a MarketLab backup: {error}.") from None


def _copy_earlier_version(loader: MigrationLoader, file: Path) -> None:
    """Copies a database that awaits migrations, with its tables as they are."""
    with _connected(file) as alias:
        executor = MigrationExecutor(connections[alias])
        latest = executor.loader.graph.leaf_nodes()
        plan = [
            (migration, False)
            for migration, _is_backwards in executor.migration_plan(latest)
            if (migration.app_label, migration.name) in loader.applied_migrations
        ]
        copy_site(DEFAULT_DB_ALIAS, alias, executor.migrate(latest, plan).apps)


@contextmanager
def _migrated(file: Path) -> Iterator[str]:
    """Migrates an SQLite file, and yields the alias of a connection to it."""
    with _connected(file) as alias:
        if is_from_a_later_version(MigrationLoader(connections[alias])):
            raise CommandError("A later MarketLab made this backup. Install that version.")
        call_command("migrate", database=alias, interactive=False, verbosity=0)
        yield alias


@contextmanager
def _connected(file: Path) -> Iterator[str]:
    alias = file.name
    described = sqlite_database(file) | {"OPTIONS": {"init_command": "PRAGMA synchronous=OFF"}}
    configured = connections.configure_settings({DEFAULT_DB_ALIAS: described})
    connections.settings[alias] = configured[DEFAULT_DB_ALIAS]
    try:
        yield alias
    finally:
        connections[alias].close()
        del connections[alias], connections.settings[alias]
