"""The `marketlab` command, with another platform's limits and made-up network adapters.

Run as a script. Worker processes load this file again, so they have the same limits.
"""

import asyncio
import builtins
import json
import os
import selectors
import sys
from pathlib import Path

import ifaddr

ROOT = Path(__file__).parents[2]
WINDOWS_SELECT_SOCKETS = 512
MACOS_KERNEL_LIMIT = 10_240


def simulated_server(folder, platform="", *, options=(), adapters=None, variables=None):
    from tests.server import Server

    set_adapters(folder, adapters or {})
    given = {"SIMULATED_PLATFORM": platform} | (variables or {})
    return Server(folder, (sys.executable, __file__), options=options, variables=given)


def set_adapters(folder, adapters):
    """From names to addresses. A running server sees the change."""
    (draft := folder / "adapters.draft").write_text(json.dumps(adapters))
    draft.replace(folder / "adapters.json")


def as_adapters(addresses):
    named = {"lo": "127.0.0.1"} | addresses
    return [ifaddr.Adapter(name, name, [ifaddr.IP(ip, 24, name)]) for name, ip in named.items()]


def _show_marketlab_the_platform(name):
    """Only MarketLab's own modules see it: libraries would look for that platform's C modules."""

    class Sys:
        platform = name

        def __getattr__(self, attribute):
            return getattr(sys, attribute)

    real_import = builtins.__import__

    def importing(module, scope=None, *args, **kwargs):
        if module == "sys" and (scope or {}).get("__name__", "").startswith("marketlab"):
            return Sys()
        return real_import(module, scope, *args, **kwargs)

    builtins.__import__ = importing


class _WindowsSelector(selectors.PollSelector):
    def select(self, timeout=None):
        if len(self.get_map()) > WINDOWS_SELECT_SOCKETS:
            raise ValueError("too many file descriptors in select()")
        return super().select(timeout)


def _be_windows():
    """Linux's default loop stands in for Windows' own, which has no limit on sockets either."""
    import resource

    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    sys.modules["resource"] = sys.modules["uvloop"] = None
    del os.nice

    class SelectorPolicy(asyncio.DefaultEventLoopPolicy):
        def new_event_loop(self):
            return asyncio.SelectorEventLoop(_WindowsSelector())

    def as_daphne_does(event, arguments):
        if event == "import" and arguments[0] == "daphne":
            asyncio.set_event_loop_policy(SelectorPolicy())

    sys.addaudithook(as_daphne_does)


def _be_macos():
    """It starts at 256 open files, and claims a hard limit that its kernel does not grant."""
    import resource

    get, set_ = resource.getrlimit, resource.setrlimit
    most = get(resource.RLIMIT_NOFILE)[1]
    set_(resource.RLIMIT_NOFILE, (256, most))

    def set_limit(kind, limits):
        if limits[0] > MACOS_KERNEL_LIMIT:
            raise ValueError("current limit exceeds maximum limit")
        set_(kind, (limits[0], most))

    resource.getrlimit = lambda kind: (get(kind)[0], resource.RLIM_INFINITY)
    resource.setrlimit = set_limit


if __name__ in ("__main__", "__mp_main__"):
    sys.path[0] = str(ROOT)
    listed = Path(os.environ["MARKETLAB_DATA"], "adapters.json")
    ifaddr.get_adapters = lambda: as_adapters(json.loads(listed.read_text()))
    if platform := os.environ["SIMULATED_PLATFORM"]:
        {"win32": _be_windows, "darwin": _be_macos}[platform]()
        _show_marketlab_the_platform(platform)

if __name__ == "__main__":
    from marketlab.cli import main

    main()
