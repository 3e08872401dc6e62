import pytest

from engines.scenario import mismatches, read_scenario, run
from marketlab.kit.testing.laws import assert_refusals_change_nothing, assert_survives_storage
from tests.server import ROOT

FILES = sorted((ROOT / "fixtures" / "scenarios").rglob("*.json"))


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_shipped_scenario_gives_what_it_expects(path):
    scenario = read_scenario(path.read_bytes())
    assert scenario.expect is not None
    assert mismatches(run(scenario)) == []
    assert_refusals_change_nothing(scenario)
    assert_survives_storage(scenario)
