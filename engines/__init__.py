"""Matching engines for four markets. They need no Django, so they work in a notebook.

docs/developing/engines.md describes the names exported here.
"""

from engines.arrowhead import Arrowhead
from engines.arrowhead.play.game import TokyoGame
from engines.errors import InputError
from engines.market import Market
from engines.messages import Audience, Cancel, Event, Refused, Side, Traded, Wait
from engines.notebook import do, open_market
from engines.optimark import OptiMark
from engines.optimark.play.game import BlockDesk
from engines.primex import Primex
from engines.primex.play.game import PrimexGame
from engines.registry import register_engine
from engines.routing import Routing
from engines.routing.play.game import BestExecution
from engines.scenario import Run, Scenario, read_scenario, run, write_scenario
from engines.simulation.registry import register_game

__all__ = [
    "Arrowhead",
    "Audience",
    "Cancel",
    "Event",
    "InputError",
    "Market",
    "OptiMark",
    "Primex",
    "Refused",
    "Routing",
    "Run",
    "Scenario",
    "Side",
    "Traded",
    "Wait",
    "do",
    "open_market",
    "read_scenario",
    "register_engine",
    "register_game",
    "run",
    "write_scenario",
]

# Here as well as through their manifests, so that a notebook has them without the site.
for _game in (BlockDesk, PrimexGame, TokyoGame, BestExecution):
    register_game(_game)
