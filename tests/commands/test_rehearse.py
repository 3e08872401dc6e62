import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from tests.server import ROOT


def rehearse(*arguments):
    call_command("rehearse", *arguments, stdout=(printed := StringIO()))
    return printed.getvalue()


def test_a_seed_gives_one_report_and_practice_is_not_scored():
    first, again, other = (
        json.loads(rehearse("the-crowd", "--students=2", f"--seed={seed}", "--json"))
        for seed in (1, 1, 2)
    )
    assert first == again
    assert first["scores"] != other["scores"]
    assert first["trades"] == sum(played["trades"] for played in first["rounds"]) > 0
    counted = [played["scores"]["seat-1"] for played in first["rounds"] if not played["practice"]]
    assert first["scores"]["seat-1"] == pytest.approx(sum(counted))


def test_a_file_is_played_and_told_in_words():
    told = rehearse(str(ROOT / "fixtures/activities/the-crowd.json"), "--students=2")
    assert "The crowd: 2 students, seed 1" in told
    assert "on average" in told


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (["no-such"], "the-crowd"),
        ([str(ROOT / "manage.py")], "not valid JSON"),
        (["the-crowd", "--students=0"], "from 1 to"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(CommandError, match=cause):
        rehearse(*arguments)
