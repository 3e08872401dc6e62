"""Checks that hold for every market. Each market's property tests feed them random scenarios."""

import os
import subprocess
import sys
from functools import reduce
from operator import or_
from pathlib import Path

import msgspec

from engines.messages import Audience, Refused
from engines.scenario import read_scenario, run, write_scenario

ROOT = Path(__file__).parents[2]

_PRINT_EVENTS = """
import sys, msgspec
from engines.scenario import read_scenario, run
for line in sys.stdin.buffer:
    events = [step.events for step in run(read_scenario(line)).steps]
    sys.stdout.buffer.write(msgspec.json.encode(events) + b"\\n")
"""


def assert_refusals_change_nothing(scenario):
    """Leaving out every refused step gives the same events and the same final market."""
    full = run(scenario)
    accepted = []
    for step in full.steps:
        if any(isinstance(event, Refused) for event in step.events):
            assert len(step.events) == 1
        else:
            accepted.append(step)
    clean = run(msgspec.structs.replace(scenario, steps=tuple(step.command for step in accepted)))
    assert clean.steps == accepted
    assert clean.market.view(Audience.REFEREE) == full.market.view(Audience.REFEREE)


def assert_survives_storage(scenario):
    """The scenario and its events read back from JSON unchanged, as a journal needs."""
    assert read_scenario(write_scenario(scenario)) == scenario
    finished = run(scenario)
    events = [event for _time, event in finished.history]
    any_event = reduce(or_, finished.market.event_types)
    assert msgspec.json.decode(msgspec.json.encode(events), type=list[any_event]) == events


def assert_same_in_other_processes(scenarios):
    here = [msgspec.json.encode([step.events for step in run(each).steps]) for each in scenarios]
    for hash_seed in ("1", "2"):
        there = subprocess.run(
            [sys.executable, "-c", _PRINT_EVENTS],
            input=b"\n".join(write_scenario(each, indent=0) for each in scenarios),
            env={**os.environ, "PYTHONHASHSEED": hash_seed},
            cwd=ROOT,
            capture_output=True,
            check=True,
        )
        assert there.stdout.splitlines() == here
