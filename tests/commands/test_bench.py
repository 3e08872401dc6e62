import json
import subprocess
import sys

import pytest

from marketlab.benchmarks.workloads import WORKLOADS
from tests.server import ROOT


def bench(*arguments):
    command = [sys.executable, ROOT / "manage.py", "bench", *arguments, "--json"]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


@pytest.mark.parametrize("activity", WORKLOADS)
def test_a_small_hall_trades_and_loses_nothing(activity):
    figures = bench("hall", "--students", "6", "--seconds", "2", "--activity", activity)
    assert figures["lost"] == 0
    assert figures["accepted_percent"] > 50
    assert {"ack_p99_ms", "screens_p99_ms"} <= figures.keys()


def test_a_short_soak_loses_nothing():
    figures = bench("soak", "--students", "6", "--rounds", "2", "--seconds", "2")
    assert figures["commands"] > figures["lost"] == 0
    assert len(figures["memory_mb_by_round"]) == 2


def test_a_long_journal_is_recovered_debriefed_and_exported():
    figures = bench("journal", "--commands", "2000")
    assert {"recovery_seconds", "debrief_seconds", "export_seconds"} <= figures.keys()
