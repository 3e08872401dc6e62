"""Matching engines for four markets. They need no Django, so they work in a notebook.

docs/engines.md describes the names exported here.
"""

from engines.arrowhead import Arrowhead
from engines.errors import InputError
from engines.market import Market
from engines.messages import Audience, Cancel, Event, Refused, Side, Traded, Wait
from engines.notebook import do, open_market
from engines.optimark import OptiMark
from engines.primex import Primex
from engines.routing import Routing
from engines.scenario import Run, Scenario, read_scenario, run, write_scenario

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
    "run",
    "write_scenario",
]
