import json
import re
import subprocess
import sys
from importlib import import_module

import msgspec
import pytest

from engines.arrowhead import Order
from engines.messages import Side
from engines.simulation.activity import read_activity
from engines.simulation.rehearsal import student
from engines.simulation.round import Round
from marketlab.client import main, practise
from marketlab.client.wire import read_view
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

    newer = json.loads(msgspec.json.encode(view), object_hook=with_a_new_field)
    newer["tape"].append([1, {"event": "not_invented_yet"}])
    assert read_view(activity.market, newer | {"brief": view.brief}) == view


def with_a_new_field(fields):
    return fields | {"added_later": 1}


def test_offline_commands_are_read_as_a_room_reads_them():
    def strategy(view, _chance):
        worths = view.brief["worths"].split()
        if worths and not view.market.orders and not view.score.volume:
            return [Order("", Side.BUY, "plenty"), Order("", Side.BUY, 1, float(worths[0]))]
        return None

    told = []
    (standing,) = practise(strategy, "opening-bell", rounds=1, report=told.append)
    assert standing.score.volume == 1
    assert "refused: malformed (quantity" in told[1]


@pytest.mark.parametrize("decided", [["buy"], Order("", Side.BUY, 1)])
def test_a_strategy_that_gives_no_commands_is_told_so(decided):
    with pytest.raises(TypeError, match="command"):
        practise(lambda _view, _chance: decided, "opening-bell")


def test_the_manuals_trader_runs_with_no_site_or_data_folder(tmp_path):
    code = re.search(
        r"```python\n(.*?)```", (ROOT / "docs/teaching/api.md").read_text(), re.DOTALL
    )[1]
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
        (["--offline", "block-desk"], "is for primex, but the market is optimark"),
        (["127.0.0.1:eighty", "--token", "ml_x"], "not an address like"),
        (["ftp://127.0.0.1", "--token", "ml_x"], "not an address like"),
        (["127.0.0.1", "--token", "Your token: ml_x"], "not a token"),
    ],
)
def test_a_wrong_choice_names_the_right_ones(arguments, cause):
    with pytest.raises(SystemExit, match=cause):
        main(example("primex"), arguments, market="primex")


def test_a_strategy_is_not_told_the_size_of_the_news_to_come():
    activity = read_activity(
        (ROOT / "fixtures/stored/activities/release-1/news-shock.json").read_bytes()
    )
    assert activity.settings_for(1).news_change
    playing = Round(activity, 1, seed=1)
    playing.deal({student(1): activity.student_roles[0].name})
    assert playing.game_of(student(1)).seat_view(student(1)).settings.news_change == 0
