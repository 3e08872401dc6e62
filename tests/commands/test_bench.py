import json
import subprocess
import sys

import pytest

from marketlab.benchmarks.hall_orders import WORKLOADS
from tests.server import ROOT


@pytest.mark.parametrize("activity", WORKLOADS)
def test_a_small_hall_trades_and_loses_nothing(activity):
    options = ["--students", "6", "--seconds", "2", "--activity", activity, "--json"]
    command = [sys.executable, ROOT / "manage.py", "bench", "hall", *options]
    figures = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert figures["lost"] == 0
    assert figures["accepted_percent"] > 50
    assert {"ack_p99_ms", "screens_p99_ms"} <= figures.keys()
