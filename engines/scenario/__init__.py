"""Scenario files: reading, writing, running and checking them."""

from engines.expectation import Expectation
from engines.scenario.expectations import mismatches, outcome
from engines.scenario.model import Scenario, write_scenario
from engines.scenario.reader import read_scenario
from engines.scenario.run import Run, Step, run, timed

__all__ = [
    "Expectation",
    "Run",
    "Scenario",
    "Step",
    "mismatches",
    "outcome",
    "read_scenario",
    "run",
    "timed",
    "write_scenario",
]
