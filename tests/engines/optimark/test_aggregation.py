from decimal import Decimal

import pytest

from engines.messages import Side
from engines.optimark import Cycle, Profile, ProfileClass, Quote
from engines.optimark import events as e
from engines.optimark.events import FailureCause, QueueRow, Share, Shortfall
from tests.engines.optimark.builders import market_with, only, region

NOBODY = Shortfall(FailureCause.NO_COUNTERPARTY, 0, 0, ())
CUSTOMER = ProfileClass.CUSTOMER


def test_a_whole_cycle_tells_each_step(m):
    market = market_with(m.buy("b", (53, 900)), m.sell("s", (50, 500)))
    buyer = QueueRow("b", m.price(53), 100, 900, True, CUSTOMER)
    seller = QueueRow("s", m.price(50), 100, 500, True, CUSTOMER)
    rest = QueueRow("b", m.price(53), 100, 400, True, CUSTOMER)
    stack = (Share("s", 500, m.price(50)),)
    too_few = Shortfall(FailureCause.TOO_FEW_SHARES, 500, 500, stack)
    assert market.apply(Cycle()) == [
        e.CycleStarted(1),
        e.QueuesRanked(*m.pair((buyer,), (seller,))),
        e.AttractorFailed("b", m.side, m.price(53), "s", 600, 900, too_few),
        e.AttractorFilled("b", m.side, m.price(53), "s", 500, stack),
        e.PriceImproved("b", m.price(50), 3, 500, stack),
        e.NoBetterPrice("b", m.price(49), 500, NOBODY),
        e.Aggregated(*m.pair("b", "s"), m.price(50), 500, "b", 500),
        e.QueuesRanked(*m.pair((rest,), ())),
        e.AttractorFailed("b", m.side, m.price(53), None, 100, 400, NOBODY),
        e.NegotiationStarted(),
        e.LeftOver("b", 500, 400, True),
        e.Filled("s", 500),
        e.CycleEnded(1, 500),
    ]


def test_a_queue_ranks_by_price_standing_class_time_and_size(m):
    market = market_with(
        m.quote(50, 100, 60, 100),
        m.buy("conditional", (50, 300, 200), (50, 600, 500), class_=ProfileClass.BOOK),
        m.buy("principal", (50, 100), class_=ProfileClass.PRINCIPAL),
        m.buy("early", (50, 100)),
        m.buy("late", (50, 900)),
        m.buy("book", (50, 100), class_=ProfileClass.BOOK),
        m.buy("keen", (51, 200, 200), (49, 300), (52, 900, 100, 0.9)),
    )
    (ranked,) = only(e.QueuesRanked, market.apply(Cycle()))
    rows, _sellers = m.pair(ranked.buys, ranked.sells)
    assert [(row.id, m.price(row.price), row.max, row.standing) for row in rows] == [
        ("keen", 51, 200, False),
        ("book", 50, 100, True),
        ("early", 50, 100, True),
        ("late", 50, 900, True),
        ("principal", 50, 100, True),
        ("CQS", 50, 100, True),
        ("conditional", 50, 600, False),
        ("conditional", 50, 300, False),
        ("keen", 49, 300, True),
        ("keen", 49, 100, True),
    ]


def test_a_later_coordinate_raises_its_profiles_share(m):
    assert m.cycle(
        m.buy("b", (52, 1000, 1000)), m.sell("s", (50, 300), (52, 900)), m.sell("t", (51, 400))
    ) == [("b", "s", 52, 600), ("b", "t", 52, 400)]


def test_a_block_that_does_not_fit_is_passed_over(m):
    assert m.cycle(
        m.buy("b", (51, 500, 500)), m.sell("block", (50, 600, 600)), m.sell("s", (51, 500))
    ) == [("b", "s", 51, 500)]


def test_the_walk_never_goes_back_so_negotiation_finds_the_pair_it_missed(m):
    happened = market_with(
        m.buy("b", (50, 500, 500)),
        m.buy("small", (50, 100)),
        m.sell("first", (50, 300, 300)),
        m.sell("s", (50, 500, 500)),
    ).apply(Cycle())
    (failure,) = (each for each in only(e.AttractorFailed, happened) if each.id == "b")
    stack = (Share("first", 300, m.price(50)),)
    assert failure.shortfall == Shortfall(FailureCause.SIZES_DO_NOT_FIT, 800, 300, stack)
    assert m.trades(only(e.Negotiated, happened)) == [("b", "s", 50, 500)]


def test_a_better_price_can_bring_a_larger_size(m):
    buyer = m.buy("b", (55, 200), (52, 900))
    assert m.cycle(buyer, m.sell("s", (50, 700))) == [("b", "s", 50, 700)]


def test_the_look_stops_at_the_first_tick_that_does_not_fill(m):
    buyer = m.buy("b", (53, 200), (50, 900, 900))
    trades = m.cycle(buyer, m.sell("s", (53, 200)), m.sell("block", (50, 900, 900)))
    assert trades == [("b", "s", 53, 200)]


def test_a_better_price_is_not_taken_for_less_volume(m):
    happened = market_with(
        m.buy("b", (52, 500)), m.sell("s", (50, 300)), m.sell("t", (52, 300))
    ).apply(Cycle())
    assert m.trades(happened) == [("b", "s", 52, 300), ("b", "t", 52, 200)]
    parts = ((m.price(50), 300), (m.price(52), 200))
    assert only(e.SplitWouldGain, happened) == [e.SplitWouldGain("b", Decimal(600), parts)]


@pytest.mark.parametrize(("listed", "turns"), [(20, ["b", "c", "b"]), (0, ["c", "b"])])
def test_failures_are_forgotten_after_a_trade_whether_listed_or_not(m, monkeypatch, listed, turns):
    monkeypatch.setattr("engines.optimark.aggregation.MAX_LISTED", listed)
    happened = market_with(
        m.buy("b", (51, 500, 500)),
        m.buy("c", (50, 300, 300)),
        m.sell("first", (50, 300, 300)),
        m.sell("s", (51, 400, 400)),
        m.sell("t", (51, 100)),
    ).apply(Cycle())
    assert [each.id for each in only(e.Attraction, happened)] == turns
    assert m.trades(happened) == [("c", "first", 50, 300), ("b", "t", 51, 100), ("b", "s", 51, 400)]


def test_the_quote_trades_at_optimarks_price_and_never_attracts(m):
    happened = market_with(
        m.quote(40, 100, 50, 300), m.buy("b", (52, 500)), m.sell("s", (52, 200))
    ).apply(Cycle())
    assert m.trades(happened) == [("b", "CQS", 52, 300), ("b", "s", 52, 200)]
    assert {each.id for each in only(e.Attraction, happened)} == {"b"}


def test_a_crossed_quote_does_not_trade_with_itself(m):
    assert m.cycle(m.quote(51, 100, 50, 100)) == []


def test_a_trade_past_better_orders_with_standing_is_flagged(m):
    happened = market_with(
        m.quote(51, 300, 60, 100),
        m.buy("small", (52, 100)),
        m.buy("level", (50, 100)),
        m.buy("conditional", (52, 200, 200)),
        m.buy("block", (51, 5000, 5000)),
        m.sell("s", (50, 5000, 5000)),
    ).apply(Cycle())
    assert m.trades(happened) == [("block", "s", 50, 5000)]
    left_out = (Share("CQS", 300, m.price(51)), Share("small", 100, m.price(52)))
    assert only(e.TradedThrough, happened) == [e.TradedThrough(m.price(50), m.side, left_out)]


def test_splitting_the_price_in_example_1_a_would_gain_8750_dollars():
    market = market_with(
        Quote(Decimal("50.5"), 10_000, Decimal("50.625"), 7_500),
        Profile("S", Side.SELL, (region("50.375", 100_000, 75_000),)),
        Profile("C", Side.BUY, (region("50.5", 10_000),)),
        Profile("A", Side.BUY, (region("50.5", 50_000, 50_000),)),
        Profile("B", Side.BUY, (region("50.375", 40_000),)),
        tick="0.125",
    )
    parts = ((Decimal("50.5"), 70_000), (Decimal("50.375"), 30_000))
    assert only(e.SplitWouldGain, market.apply(Cycle())) == [
        e.SplitWouldGain("S", Decimal(8750), parts)
    ]


@pytest.mark.parametrize("priority", [1, 0.5])
def test_the_widest_prices_and_sizes_need_only_a_few_events(priority):
    happened = market_with(
        Profile("b", Side.BUY, (region(1_000_000, 10**9, 100, priority),)),
        Profile("s", Side.SELL, (region("0.000001", 10**9 - 100),)),
        tick="0.000001",
    ).apply(Cycle())
    (trade,) = only(e.Aggregated | e.Negotiated, happened)
    assert (trade.price, trade.quantity) == (Decimal("0.000001"), 10**9 - 100)
    assert len(happened) < 15
