"""Which server can hold a hall on this platform, and how many phones its limits allow."""

import sys
from contextlib import suppress
from typing import Final

from marketlab.rooms.limits import MAX_SEATS

# A browser keeps up to six connections for a minute after joining, and then its websocket.
SOCKETS_PER_PHONE: Final = 7
# Daphne can only use select() on Windows, and stops when it has more sockets than this.
_WINDOWS_SELECT_SOCKETS: Final = 512
_FILES_FOR_OTHER_USES: Final = 64
# macOS reports no hard limit, yet refuses more than its kernel's, which is at least the second.
_OPEN_FILE_LIMITS: Final = (65_536, 10_240, 4_096, 1_024)


def default_server() -> str:
    return "uvicorn" if sys.platform == "win32" else "daphne"


def allow_more_open_files() -> int | None:
    """Each socket counts as one, and macOS starts at 256. Returns the limit, if there is one."""
    try:
        import resource
    except ImportError:
        return None
    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    if allowed == resource.RLIM_INFINITY:
        return None
    for limit in _OPEN_FILE_LIMITS:
        wanted = limit if most == resource.RLIM_INFINITY else min(most, limit)
        if wanted > allowed:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))
                return wanted
    return allowed


def warning(server: str, open_files: int | None) -> str:
    """What to tell whoever starts a server that a full room could overwhelm, or ""."""
    if sys.platform == "win32" and server == "daphne":
        return (
            f"On Windows, Daphne stops at about {_WINDOWS_SELECT_SOCKETS // SOCKETS_PER_PHONE} "
            "phones. For a larger class, leave out `--server daphne`."
        )
    needed = MAX_SEATS * SOCKETS_PER_PHONE + _FILES_FOR_OTHER_USES
    if open_files is not None and open_files < needed:
        phones = max(open_files - _FILES_FOR_OTHER_USES, 0) // SOCKETS_PER_PHONE
        return (
            f"This computer allows {open_files:,} open files, enough for about {phones:,} phones "
            f"joining at once. For a full room, raise its hard limit (`ulimit -Hn`) to {needed:,}."
        )
    return ""
