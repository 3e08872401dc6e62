"""Who holds a database connection, and for how long. Requests share a small pool on PostgreSQL."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from asgiref.sync import sync_to_async
from django.db import DEFAULT_DB_ALIAS, connection, connections, transaction

_sqlite_writer = threading.Lock()


def leave_the_pool() -> None:
    """Give this thread a connection of its own, which no crowd of requests can keep from it."""
    own = connection.copy()
    own.settings_dict["OPTIONS"].pop("pool", None)
    connections[DEFAULT_DB_ALIAS] = own


@sync_to_async
def give_back_connection() -> None:
    """Return the connection to the pool before a long wait. The next query takes another."""
    if not connection.in_atomic_block:
        connection.close()


@contextmanager
def queued_transaction() -> Iterator[None]:
    """A transaction whose writers, on SQLite, queue on a lock in this process.

    SQLite itself makes a waiting writer sleep and retry, for up to 100 ms. A lock wakes it at once.
    """
    with _sqlite_writer if connection.vendor == "sqlite" else nullcontext(), transaction.atomic():
        yield


def take_turns(name: str) -> None:
    """Make transactions that give the same name run one at a time, as all do on SQLite."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [name])
