"""Reads the site's set-up from environment variables, which docs/server/deployment.md lists."""

import os
import secrets
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Final
from urllib.parse import urlsplit

import dj_database_url

from marketlab import installation

SITE_VARIABLES: Final = ("DATABASE_URL", "REDIS_URL", "MARKETLAB_URL", "MARKETLAB_SECRET_KEY")
"""Those that tie a process to a real site. Throw-away servers must not inherit them."""
PROCESS_NAME: Final = f"marketlab.{secrets.token_hex(8)}"
"""What PostgreSQL and Redis know this process by."""
MIN_KEY_LENGTH: Final = 50
POOLED_CONNECTIONS: Final = 8
# A process that freezes inside a transaction would otherwise keep its locks for ever.
MAX_IDLE_IN_TRANSACTION_MS: Final = 5_000


def public_url() -> str:
    url = _address("MARKETLAB_URL", ("http", "https"), "https://markets.example.edu").rstrip("/")
    if urlsplit(url).path:
        raise SystemExit("MARKETLAB_URL cannot have a path. Give the site a host name of its own.")
    return url


def given_secret_key() -> str:
    key = os.environ.get("MARKETLAB_SECRET_KEY", "").strip()
    if 0 < len(key) < MIN_KEY_LENGTH:
        raise SystemExit(f"MARKETLAB_SECRET_KEY needs at least {MIN_KEY_LENGTH} characters.")
    return key


def makes_backups() -> bool:
    choice = os.environ.get("MARKETLAB_BACKUPS", "").strip().lower() or "on"
    if choice not in ("on", "off"):
        raise SystemExit("MARKETLAB_BACKUPS must be on or off.")
    return choice == "on"


def sqlite_database(file: Path) -> dict[str, Any]:
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": file,
        "OPTIONS": {
            # FULL: a command is acknowledged only once it would survive a power cut.
            # On macOS that takes fullfsync too, or the drive may keep the write in its cache.
            # Whether deleted rows are overwritten by default depends on who built SQLite.
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; "
            "PRAGMA fullfsync=ON; PRAGMA secure_delete=ON",
            # A deferred transaction fails at once, without waiting, when it meets another writer.
            "transaction_mode": "IMMEDIATE",
            "timeout": 20,
        },
    }


def postgres_database() -> dict[str, Any] | None:
    example = "postgres://user:password@host:5432/name"
    if not (url := _address("DATABASE_URL", ("postgres", "postgresql"), example)):
        return None
    _require("psycopg_pool", "DATABASE_URL")
    try:
        database: dict[str, Any] = dict(dj_database_url.parse(url, conn_health_checks=True))
    except ValueError:
        database = {}
    if not database.get("NAME"):
        raise SystemExit(f"DATABASE_URL must look like {example}, with any symbol percent-encoded.")
    given = database.get("OPTIONS", {})
    limit = f"-c idle_in_transaction_session_timeout={MAX_IDLE_IN_TRANSACTION_MS}"
    database["OPTIONS"] = {"connect_timeout": 5} | given
    database["OPTIONS"] |= {
        "application_name": PROCESS_NAME,
        "options": f"{limit} {given.get('options', '')}",
        "pool": {"min_size": 1, "max_size": POOLED_CONNECTIONS, "timeout": 20},
    }
    return database


def redis_url() -> str:
    if url := _address("REDIS_URL", ("redis", "rediss", "unix"), "redis://host:6379/0"):
        if not os.environ.get("DATABASE_URL", "").strip():
            raise SystemExit("REDIS_URL needs DATABASE_URL too: processes cannot share SQLite.")
        _require("channels_redis", "REDIS_URL")
    return url


def _address(variable: str, schemes: tuple[str, ...], example: str) -> str:
    """The error never repeats the value, which may hold a password."""
    url = os.environ.get(variable, "").strip()
    try:
        parts = urlsplit(url)
        is_valid = parts.scheme in schemes and parts.port != 0 and bool(parts.netloc or parts.path)
    except ValueError:
        is_valid = False
    if url and not is_valid:
        raise SystemExit(f"{variable} must look like {example}")
    return url


def _require(module: str, variable: str) -> None:
    if find_spec(module) is None:
        raise SystemExit(
            f"{variable} needs the campus packages. Use: {installation.how_to_add('campus')}"
        )
