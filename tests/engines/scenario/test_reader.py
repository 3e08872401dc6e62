import json
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engines import InputError, read_scenario, run
from engines.scenario import mismatches, reader, syntax
from tests.engines.test_shipped_scenarios import FILES

CLEAN = """{
"format": 1, "market": "arrowhead", "title": "板寄せ",
"setup": {"rules": "2010", "base_price": "100", "unit": 1, "phase": "continuous"},
"steps": [
  {"do": "order", "id": "s1", "side": "sell", "quantity": 2, "price": "101"},
  {"do": "wait", "seconds": 1.5},
  {"do": "order", "id": "me", "side": "buy", "quantity": 2}
]}"""


def edited(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new, 1)


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN + "\r\n\x1a",
        edited('"101"', "101"),
        edited('"101"', "1.01e2"),
        edited('"101"', '" １０１ "'),
        edited('"2010"', "2010"),
        edited('"quantity": 2', '"quantity": 2.0'),
        edited('"sell"', '"SELL"'),
        edited('"order"', '"Order"'),
        edited('"arrowhead"', '"Arrowhead"'),
        edited('"steps"', '"Steps"'),
        edited('"id": "me"', '"id": "me", "price": null'),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(saved):
    assert read_scenario(saved) == read_scenario(CLEAN)


def test_a_number_is_read_exactly():
    assert read_scenario(edited('"101"', "100.1")).steps[0].price == Decimal("100.1")


def test_a_firm_may_be_given_by_its_limit_alone():
    def setup(firm):
        quote = {"bid": 20, "bid_size": 100, "ask": 21, "ask_size": 100, "firms": {"f": firm}}
        document = {"format": 1, "market": "primex", "setup": quote, "steps": []}
        return read_scenario(json.dumps(document)).setup

    assert setup("5000") == setup({"clearing_limit": 5000})


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ("", "the file is empty"),
        ("[]", "expected an object"),
        (CLEAN[:-1], "line 8, column 2: this is not valid JSON"),
        (CLEAN.encode("cp932"), "line 2: the text is not UTF-8 or UTF-16"),
        ("[" * 10_000, "line 1, column 33: brackets are nested"),
        (edited('"format": 1', '"format": 2, "new": 0'), "format: .* reads format 1, not 2"),
        (edited('"format": 1, ', ""), 'the field "format" is missing'),
        (edited('"arrowhead"', '"nyse"'), 'market: "nyse" is unknown; use one of: optimark'),
        (edited('"title"', '"titel"'), 'unknown key "titel"; did you mean "title"'),
        (edited('"wait"', '"sleep"'), r'steps\[1\].do: "sleep" is unknown'),
        (edited('"do": "wait", ', ""), r'steps\[1\]: the field "do" is missing'),
        (edited('"side": "buy", ', ""), r'steps\[2\]: the field "side" is missing'),
        (edited('"unit": 1', '"unit": 1, "Unit": 2'), 'setup: the key "unit" is given twice'),
        (edited('"101"', "NaN"), r"steps\[0\].price: NaN is not a number"),
        (edited('"101"', '"NaN"'), r"steps\[0\].price: expected a number"),
        (edited('"101"', "1e999"), r"steps\[0\].price: 1E\+999 is out of range"),
        (edited('"101"', "1e" + "9" * 30), "out of range"),
        (edited('"101"', "1e-999"), "more than 18 decimal places"),
        (edited('"quantity": 2', '"quantity": ' + "9" * 5000), "out of range"),
        (edited('"quantity": 2', '"quantity": 2.5'), "expected a whole number, got 2.5"),
        (edited('"quantity": 2', '"quantity": true'), "expected a whole number, got true"),
        (edited('"s1"', '""'), r"steps\[0\].id: this may not be empty"),
        (edited('"s1"', f'"{"x" * 65}"'), "longer than 64 characters"),
        (edited('"s1"', r'"\ud800"'), "a control character or a broken one"),
        (edited('"s1"', r'"\u001b[2J"'), "a control character or a broken one"),
        (edited("1.5", "1e9"), r"steps\[1\].seconds: .* limit of 14 days"),
        (edited('"100"', '"0"'), "setup.base_price: "),
    ],
)
def test_a_wrong_file_gets_its_place_and_cause(wrong, message):
    with pytest.raises(InputError, match=message):
        read_scenario(wrong)


def test_limits_on_size_and_steps(monkeypatch):
    with pytest.raises(InputError, match="larger than the limit of 20 MB"):
        read_scenario(b" " * (syntax.MAX_FILE_BYTES + 1))
    monkeypatch.setattr(reader, "MAX_STEPS", 2)
    with pytest.raises(InputError, match="steps: 3 entries are more than the limit of 2"):
        read_scenario(CLEAN)


@pytest.mark.parametrize("seconds", ["-1", "0.0001"])
def test_an_impossible_wait_is_rejected_and_the_run_goes_on(seconds):
    result = run(read_scenario(edited("1.5", seconds))).result()
    assert result["rejected"] == [{"id": None, "reason": "wait_not_possible"}]
    assert [trade["time"] for trade in result["trades"]] == [0]


def test_an_unmet_expectation_is_reported():
    scenario = read_scenario(edited('"title"', '"expect": {"prints": [[1.5, 101, 3]]}, "title"'))
    assert mismatches(run(scenario)) == [("prints", ((1.5, 101, 3),), ((1.5, 101, 2),))]


ODD_VALUES = st.sampled_from(
    [None, True, 0, -1, 1, 100, 10**12, -(10**12), 0.5, 1e-18, "", "0", "-5", "x", "buy", [], {}]
)


def slots(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from slots(node[key])


@given(st.sampled_from(FILES), st.data())
def test_a_damaged_file_either_runs_or_names_its_fault(path, data):
    document = json.loads(path.read_text())
    del document["expect"]
    container, key = data.draw(st.sampled_from(list(slots(document))))
    container[key] = data.draw(ODD_VALUES)
    try:
        scenario = read_scenario(json.dumps(document))
    except InputError as error:
        assert error.place
    else:
        assert len(run(scenario).steps) == len(document["steps"])
