"""The engines, by the name that scenario files give them."""

from typing import Any

from engines.arrowhead import Arrowhead
from engines.market import Market
from engines.optimark import OptiMark
from engines.primex import Primex
from engines.routing import Routing

_ENGINES: tuple[type[Market[Any, Any]], ...] = (OptiMark, Primex, Arrowhead, Routing)
MARKET_NAMES = tuple(engine.name for engine in _ENGINES)


def engine_named(name: str) -> type[Market[Any, Any]]:
    return _ENGINES[MARKET_NAMES.index(name)]
