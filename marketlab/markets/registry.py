"""Finds a market's site code by the market's name."""

from importlib import import_module

from django.http import Http404

from engines.registry import MARKET_NAMES
from marketlab.markets.live import LiveMarket
from marketlab.markets.site import MarketSite


def market_named(name: str) -> MarketSite:
    site: MarketSite = import_module(f"marketlab.markets.{name}.site").SITE
    return site


def live_market(name: str) -> LiveMarket:
    live: LiveMarket = import_module(f"marketlab.markets.{name}.live").LIVE
    return live


def market_or_404(name: str) -> MarketSite:
    if name not in MARKET_NAMES:
        raise Http404
    return market_named(name)


def all_markets() -> list[MarketSite]:
    return [market_named(name) for name in MARKET_NAMES]
