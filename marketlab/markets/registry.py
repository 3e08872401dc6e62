"""Finds a market's site code by the market's name."""

from importlib import import_module
from typing import Any

from engines.scenario import Scenario
from marketlab.markets.narrator import Narrator


def narrator_for(scenario: Scenario) -> Narrator[Any]:
    words = import_module(f"marketlab.markets.{scenario.market}.words")
    narrator: Narrator[Any] = words.Words(scenario.setup)
    return narrator
