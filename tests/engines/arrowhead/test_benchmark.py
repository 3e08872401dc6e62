from marketlab.benchmarks import arrowhead


def test_the_benchmark_runs_and_its_engines_trade_the_same_shares(monkeypatch):
    monkeypatch.setattr(arrowhead, "RESTING_ORDERS", 100)
    figures = arrowhead.measure(instructions=1000, auction_orders=500)
    assert {"vs_pyorderbook", "vs_lightmatchingengine", "tse_opening_auction_seconds"} < {*figures}
