"""Every kind of problem, gathered from the markets' `practice` modules."""

from importlib import import_module
from importlib.util import find_spec
from typing import Final

from engines.registry import MARKET_NAMES
from marketlab.practice.problem import Kind

BY_MARKET: Final[dict[str, tuple[Kind, ...]]] = {
    market: import_module(module).KINDS
    for market in MARKET_NAMES
    if find_spec(module := f"marketlab.markets.{market}.practice")
}
BY_NAME: Final = {kind.name: kind for kinds in BY_MARKET.values() for kind in kinds}
