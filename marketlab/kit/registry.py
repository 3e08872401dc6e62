"""The markets that this site runs, and the plug-ins that it had to leave out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple

from engines.errors import Unavailable
from engines.errors import gettext_noop as _
from engines.registry import register_engine, unregister_engine
from engines.simulation.registry import register_game, unregister_game
from marketlab.kit.checks import Fault, cause_of, check_manifest
from marketlab.kit.discovery import OUR_DISTRIBUTION, Plugin, installed_plugins
from marketlab.kit.live import LiveMarket
from marketlab.kit.manifest import Manifest
from marketlab.paths import ASSETS


class Failure(NamedTuple):
    """Why a market was left out."""

    market: str
    distribution: str
    cause: str

    def __str__(self) -> str:
        return f'The market "{self.market}" from {self.distribution} is left out: {self.cause}'


class Registry:
    """The markets that loaded. It needs no Django settings, so students' programs can use it."""

    def __init__(self, plugins: list[Plugin]) -> None:
        self.failures: list[Failure] = []
        self.markets: dict[str, Manifest] = {}
        self._plugins: dict[str, Plugin] = {}
        for plugin in plugins:
            with self._leaving_out_on_error(plugin):
                self._load(plugin)
        listed = sorted(self.markets.values(), key=lambda each: (each.position, each.name))
        self.markets = {market.name: market for market in listed}

    @property
    def folders(self) -> list[Path]:
        """Each once, and ours first, so that a plug-in's file never hides one of the site's."""
        return list(dict.fromkeys([ASSETS, *(market.folder for market in self.markets.values())]))

    def check_each(self, check: Callable[[Manifest], None], *, plugins_only: bool = False) -> None:
        """Leave out every market for which `check` raises."""
        for name, market in list(self.markets.items()):
            if plugins_only and market.is_ours:
                continue
            with self._leaving_out_on_error(self._plugins[name]):
                check(market)

    def _load(self, plugin: Plugin) -> None:
        market = plugin.entry_point.load()
        if not isinstance(market, Manifest):
            raise Fault(f"{plugin.entry_point.value} is not a Manifest")
        check_manifest(market, plugin.entry_point.name, self.markets.values())
        self.markets[market.name], self._plugins[market.name] = market, plugin
        register_engine(market.engine)
        if market.live:
            register_game(market.live.game)

    @contextmanager
    def _leaving_out_on_error(self, plugin: Plugin) -> Iterator[None]:
        try:
            yield
        except (Exception, SystemExit) as error:  # someone else's code may raise anything
            name = plugin.entry_point.name
            self.failures.append(Failure(name, plugin.distribution, cause_of(error)))
            if self._plugins.get(name) is plugin:
                self._remove(name)

    def _remove(self, name: str) -> None:
        market = self.markets.pop(name)
        # Our engines belong to `engines`, and go on working for programs without their pages.
        if self._plugins.pop(name).distribution != OUR_DISTRIBUTION:
            unregister_engine(market.engine)
            if market.live:
                unregister_game(market.live.game)


@cache
def registry() -> Registry:
    return Registry(installed_plugins())


def all_markets() -> list[Manifest]:
    return list(registry().markets.values())


def is_installed(name: str) -> bool:
    return name in registry().markets


def market_named(name: str) -> Manifest:
    """Raises `Unavailable`."""
    if not is_installed(name):
        raise _missing(name)
    return registry().markets[name]


def live_market(name: str) -> LiveMarket:
    """Raises `Unavailable`."""
    if (live := market_named(name).live) is None:
        raise _missing(name)
    return live


def market_folders(inside: str) -> list[Path]:
    """A folder such as "templates" of every market that has one. Markets may share a folder."""
    return [folder / inside for folder in registry().folders if (folder / inside).is_dir()]


def _missing(name: str) -> Unavailable:
    return Unavailable(
        _(
            'This needs the market "%(market)s", whose plug-in is not installed or did not load. '
            "Nothing is lost: it opens again when the plug-in is back."
        ),
        market=name,
    )
