"""Where the site's own files are, and where it keeps what users store."""

import os
import secrets
from pathlib import Path

from filelock import FileLock
from platformdirs import user_data_path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates, static files and fixtures inside the package.
ASSETS = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent
FIXTURES = ASSETS / "fixtures"
LOCALE = _PACKAGE / "locale"


def data_folder() -> Path:
    chosen = os.environ.get("MARKETLAB_DATA")
    return Path(chosen).expanduser().resolve() if chosen else user_data_path("MarketLab", False)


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
