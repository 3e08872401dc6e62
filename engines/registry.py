"""The engines, by the name that scenario files give them."""

from importlib import import_module
from typing import Any

from engines.market import Market

_CLASS_NAMES = {
    "optimark": "OptiMark",
    "primex": "Primex",
    "arrowhead": "Arrowhead",
    "routing": "Routing",
}
MARKET_NAMES = tuple(_CLASS_NAMES)


def engine_named(name: str) -> type[Market[Any, Any]]:
    engine: type[Market[Any, Any]] = getattr(import_module(f"engines.{name}"), _CLASS_NAMES[name])
    return engine
