"""Where the site's own files are, and where it keeps what users store."""

import os
import secrets
import shutil
import sys
from pathlib import Path

from filelock import FileLock, Timeout
from platformdirs import user_data_path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates, static files and fixtures inside the package.
ASSETS = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent
FIXTURES = ASSETS / "fixtures"
LOCALE = _PACKAGE / "locale"
_STORE_PYTHON = "PythonSoftwareFoundation.Python."


def data_folder() -> Path:
    if chosen := os.environ.get("MARKETLAB_DATA"):
        return Path(chosen).expanduser().resolve()
    usual = user_data_path("MarketLab", False)
    return _safe_from_the_store(usual) if sys.platform == "win32" else usual


def _safe_from_the_store(usual: Path) -> Path:
    """Keeps data out of the private AppData that Windows deletes with a Microsoft Store Python.

    Once the folder in the user's home exists, every Python uses it.
    """
    safe = Path.home() / "MarketLab data"
    if safe.exists():
        return safe
    if _STORE_PYTHON in sys.base_prefix:
        # This Python sees its private AppData under the usual name.
        return _copied(usual, safe) if usual.exists() else safe
    private = usual.parent.glob(f"Packages/{_STORE_PYTHON}*/LocalCache/Local/MarketLab/*.sqlite3")
    latest = max(private, key=lambda database: database.stat().st_mtime, default=None)
    return _copied(latest.parent, safe) if latest and not usual.exists() else usual


def _copied(old: Path, new: Path) -> Path:
    draft = new.with_suffix(".draft")
    try:
        with FileLock(old / "server.lock", timeout=0):
            shutil.rmtree(draft, ignore_errors=True)
            shutil.copytree(old, draft, ignore=shutil.ignore_patterns("*.lock"))
            draft.rename(new)
    except OSError as error:
        cause = "another MarketLab is using it" if isinstance(error, Timeout) else error
        raise SystemExit(
            f"MarketLab must copy its data from {old} to {new}, but: {cause}"
        ) from None
    print(
        f"Uninstalling the Microsoft Store's Python would delete {old}, so MarketLab has copied "
        f"it to {new}, and uses that from now on. You may delete the old folder.",
        file=sys.stderr,
    )
    return new


def secret_key(folder: Path) -> str:
    """The site's key, made on first use and readable by this user alone."""
    path = folder / "secret-key"
    try:
        if not path.exists():
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            keep_secret_key(folder, secrets.token_urlsafe(50), replace=False)
        return path.read_text().strip()
    except OSError as error:
        raise SystemExit(
            f"MarketLab cannot use its data folder {folder}: {error.strerror}. "
            "Set MARKETLAB_DATA to a folder that you can write to."
        ) from None


def keep_secret_key(folder: Path, key: str, *, replace: bool = True) -> None:
    path = folder / "secret-key"
    # Processes that start together must agree on one key, and a crash must not leave half of one.
    with FileLock(folder / "secret-key.lock"):
        if replace or not path.exists():
            draft = path.with_suffix(".draft")
            draft.touch(mode=0o600)
            draft.write_text(key)
            draft.replace(path)
