"""The laws that every engine must obey. Check them on shipped scenarios and on random ones.

Each function raises `AssertionError`. Call `engines.register_engine` for the engine first.
"""

import os
import subprocess
import sys
from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import Final

import msgspec

from engines.messages import Audience, Refused
from engines.registry import engine_named
from engines.scenario import Scenario, read_scenario, run, write_scenario

_PRINT_EVENTS: Final = """
import pkgutil, sys, msgspec
from engines import read_scenario, register_engine, run
for name in sys.argv[1:]:
    register_engine(pkgutil.resolve_name(name))
for line in sys.stdin.buffer:
    events = [step.events for step in run(read_scenario(line)).steps]
    sys.stdout.buffer.write(msgspec.json.encode(events) + b"\\n")
"""


def assert_laws(scenarios: Sequence[Scenario]) -> None:
    """All the laws below."""
    assert scenarios, "there is no scenario to check"
    for scenario in scenarios:
        assert_refusals_change_nothing(scenario)
        assert_survives_storage(scenario)
    assert_same_in_other_processes(scenarios)


def assert_refusals_change_nothing(scenario: Scenario) -> None:
    """Leaving out every refused step gives the same events and the same final market."""
    full = run(scenario)
    accepted = []
    for step in full.steps:
        if any(isinstance(event, Refused) for event in step.events):
            assert len(step.events) == 1, f"a refusal came with other events: {step}"
        else:
            accepted.append(step)
    clean = run(msgspec.structs.replace(scenario, steps=tuple(step.command for step in accepted)))
    for with_refusals, without in zip(accepted, clean.steps, strict=True):
        assert with_refusals == without, f"a refusal changed {without} into {with_refusals}"
    views = [each.market.view(Audience.REFEREE) for each in (clean, full)]
    assert views[0] == views[1], f"a refusal changed {views[0]} into {views[1]}"


def assert_survives_storage(scenario: Scenario) -> None:
    """The scenario and its events read back from JSON unchanged, as a journal needs."""
    assert read_scenario(write_scenario(scenario)) == scenario, "the scenario reads back changed"
    finished = run(scenario)
    events, known = [event for _time, event in finished.history], finished.market.event_types
    unlisted = {type(event).__name__ for event in events if type(event) not in known}
    assert not unlisted, f"event_types lacks {', '.join(sorted(unlisted))}"
    reader = msgspec.json.Decoder(reduce(or_, known))
    for event in events:
        assert reader.decode(msgspec.json.encode(event)) == event, f"{event} reads back changed"


def assert_same_in_other_processes(scenarios: Sequence[Scenario]) -> None:
    """Events depend on no clock, unseeded chance or order of a set, as recovery needs."""
    here = [msgspec.json.encode([step.events for step in run(each).steps]) for each in scenarios]
    engines = {engine_named(each.market) for each in scenarios}
    names = [f"{engine.__module__}:{engine.__qualname__}" for engine in engines]
    for hash_seed in ("1", "2"):
        there = subprocess.run(
            [sys.executable, "-c", _PRINT_EVENTS, *names],
            input=b"\n".join(write_scenario(each, indent=0) for each in scenarios),
            env=os.environ | {"PYTHONHASHSEED": hash_seed, "PYTHONPATH": os.pathsep.join(sys.path)},
            capture_output=True,
        )
        assert there.returncode == 0, there.stderr.decode(errors="replace")
        assert there.stdout.splitlines() == here, "another process gave other events"
