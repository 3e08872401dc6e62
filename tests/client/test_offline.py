import json
import re
import subprocess
import sys
from importlib import import_module

import msgspec
import pytest

from engines.simulation.rehearsal import student
from engines.simulation.round import Round
from marketlab.client import main, practise
from marketlab.client.online import read_view
from marketlab.rooms.activities import shipped_activities
from tests.server import ROOT

EXAMPLES = {
    "primex": "the-crowd",
    "arrowhead": "opening-bell",
    "optimark": "block-desk",
    "routing": "best-execution",
}


def example(market):
    return import_module(f"marketlab.client.examples.{market}").strategy


@pytest.mark.parametrize(("market", "activity"), EXAMPLES.items())
def test_an_example_trades_offline_and_repeats_from_its_seed(market, activity):
    told = []
    results = practise(example(market), activity, report=told.append)
    assert sum(each.score.volume for each in results) > 0
    assert results == practise(example(market), activity, report=told.append)
    assert "place" in told[0]


@pytest.mark.parametrize("activity", shipped_activities().values(), ids=shipped_activities())
def test_a_view_reads_back_from_json_as_a_robot_gets_it(activity):
    playing = Round(activity, 1, seed=1)
    playing.deal({student(1): activity.student_roles[0].name})
    playing.advance(playing.length_ms - 1000)
    view = playing.game_of(student(1)).seat_view(student(1))
    assert read_view(activity.market, json.loads(msgspec.json.encode(view))) == view


def test_the_manuals_trader_runs_with_no_site_or_data_folder(tmp_path):
    code = re.search(r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.DOTALL)[1]
    environment = {"PYTHONPATH": str(ROOT), "MARKETLAB_DATA": str(tmp_path / "data")}
    command = [sys.executable, "-c", code, "--offline", "the-crowd"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    assert done.stdout.startswith("Practice: scored")
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--offline", "poker"], "Choose from: the-crowd"),
        (["--offline", "the-crowd", "--role", "king"], "Its roles are: crowd"),
    ],
)
def test_a_wrong_choice_names_the_right_ones(arguments, cause):
    with pytest.raises(SystemExit, match=cause):
        main(example("primex"), arguments)
