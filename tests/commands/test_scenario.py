import json

import pytest
from django.core.management import call_command

from tests.engines.test_shipped_scenarios import FILES

JUMP = next(path for path in FILES if path.stem == "pamphlet-jump")


def test_json_is_one_line_a_file(capsys):
    call_command("scenario", "--json", JUMP, JUMP)
    first, second = map(json.loads, capsys.readouterr().out.splitlines())
    assert first == second
    assert first["trades"][-1] == {
        "time": 0,
        "price": "104",
        "quantity": 2,
        "buy": "me",
        "sell": "s4",
    }


def test_every_shipped_scenario_is_told_in_sentences(capsys):
    call_command("scenario", *FILES)
    told = capsys.readouterr().out
    assert told.count("The run gives what the file expects.") == len(FILES)
    assert "%(" not in told


def test_an_unmet_expectation_is_told(capsys, tmp_path):
    document = json.loads(JUMP.read_text()) | {"expect": {"rejected": ["me"]}}
    (path := tmp_path / "mine.json").write_text(json.dumps(document))
    call_command("scenario", path)
    assert 'under rejected: expected ["me"], got []' in capsys.readouterr().out


def test_bad_files_are_named_and_the_others_still_run(capsys, tmp_path):
    (broken := tmp_path / "broken.json").write_text('{"format": 1}')
    with pytest.raises(SystemExit) as stop:
        call_command("scenario", "--json", broken, tmp_path / "absent.json", tmp_path, JUMP)
    printed = capsys.readouterr()
    assert stop.value.code == 2
    assert len(printed.out.splitlines()) == 1
    assert f'{broken}: the field "market" is missing' in printed.err
    assert printed.err.count("the file cannot be read") == 2
