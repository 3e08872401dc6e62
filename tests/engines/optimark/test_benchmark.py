from engines.optimark import Cycle
from engines.optimark.events import Aggregated, Negotiated
from marketlab.benchmarks.optimark import freehand_profiles, market_holding
from tests.engines.optimark.builders import only


def test_the_benchmarks_profiles_all_differ_and_trade_in_both_stages():
    profiles = freehand_profiles(30)
    happened = market_holding(profiles).apply(Cycle())
    assert len({profile.regions for profile in profiles}) == 30
    assert len(only(Aggregated, happened)) >= 10
    assert len(only(Negotiated, happened)) >= 10
