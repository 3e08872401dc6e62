import doctest
import re
import subprocess
import sys

import pytest

from engines import InputError, do, open_market, read_scenario, run
from engines.scenario import mismatches
from tests.server import ROOT


def test_the_manuals_examples_give_what_they_show():
    failed, attempted = doctest.testfile(
        str(ROOT / "docs/developing/engines.md"), module_relative=False
    )
    assert (failed, attempted > 0) == (0, True)


def test_the_manuals_scenario_gives_what_it_expects():
    text = re.search(
        r"```json(.*?)```", (ROOT / "docs/teaching/scenarios.md").read_text(), re.DOTALL
    )[1]
    assert mismatches(run(read_scenario(text))) == []


def test_a_python_keyword_is_written_with_an_underscore():
    market = open_market("optimark", tick=0.125)
    regions = [{"price": 50.5, "max": 1000}]
    do(market, "profile", id="a", side="buy", regions=regions, class_="book")
    assert market.view("a").profiles[0].profile.class_ == "book"


def test_a_misspelt_field_is_named():
    with pytest.raises(InputError, match='order: unknown key "quantty"; did you mean "quantity"'):
        do(open_market("arrowhead", rules=2010, base_price=100), "order", id="a", quantty=1)


def test_importing_the_engines_does_not_import_django():
    script = "import sys, engines; print('django' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "False\n"
