from decimal import Decimal

import pytest

from engines.arrowhead import (
    Arrowhead,
    AuctionFailed,
    BaseSource,
    Close,
    Condition,
    Halt,
    LapseCause,
    Lapsed,
    Lunch,
    MarketClosed,
    Method,
    NextBaseSet,
    Obstacle,
    Occasion,
    Open,
    Phase,
    PhaseChanged,
    Preclose,
    Pricing,
    Quote,
    QuoteKind,
    Resume,
    Rules,
    Setup,
    Trade,
    WrongPhase,
)
from engines.messages import (
    Cancel,
)
from tests.engines.arrowhead.builders import only


@pytest.mark.parametrize(
    ("steps", "phase", "possible"),
    [
        ([], Phase.PREOPEN, "open halt"),
        ([Open], Phase.CONTINUOUS, "lunch preclose close halt"),
        ([Open, Lunch], Phase.LUNCH, "open halt"),
        ([Open, Lunch, Open], Phase.CONTINUOUS, "preclose close halt"),
        ([Open, Preclose], Phase.PRECLOSE, "close halt"),
        ([Halt, Open], Phase.HALTED, "lunch preclose close resume"),
        ([Open, Preclose, Halt, Resume], Phase.PRECLOSE, "close halt"),
        ([Open, Halt, Close], Phase.CLOSED, ""),
    ],
)
def test_a_phase_step_out_of_turn_is_refused(steps, phase, possible):
    market = Arrowhead(Setup(Rules.TODAY, Decimal(100)))
    for step in steps:
        market.apply(step())
    for step in (Open, Lunch, Preclose, Close, Halt, Resume):
        if step.__name__.lower() not in possible.split():
            assert market.apply(step()) == [WrongPhase(None, phase, tuple(possible.split()))]


def test_the_close_ends_every_order(mirror):
    mirror.start(resting={1: 2})
    assert mirror.do(Close()) == [
        PhaseChanged(Phase.CLOSED, Phase.CONTINUOUS, Phase.CLOSED),
        AuctionFailed(Occasion.CLOSE, Obstacle.NO_CROSS, 140, 160),
        Lapsed("r1", 2, LapseCause.DAY_OVER),
        NextBaseSet(150, BaseSource.LAST_TRADE),
    ]
    assert mirror.push("late", 1) == [MarketClosed("late")]


def test_nothing_trades_and_no_quote_moves_in_preclosing(mirror):
    market = mirror.start()
    mirror.push("me", 1)
    events = mirror.do(Preclose()) + mirror.meet("other", 1, 3) + mirror.wait(999)
    assert not mirror.prints(events) and not mirror.quotes(events)
    assert market.quote == Quote(QuoteKind.SPECIAL, mirror.side, mirror.at(5), None)
    assert mirror.prints(mirror.do(Close())) == {5: 1}


def test_orders_for_the_close_are_a_simultaneous_group_behind_the_others(mirror):
    mirror.start()
    mirror.push("on_close", 2, 0, Condition.ON_CLOSE)
    mirror.push("zaraba", 2, 0)
    mirror.do(Preclose())
    mirror.push("preclose", 3, 0)
    mirror.meet("other", 5, 0)
    assert mirror.fills(mirror.do(Close())) == {"zaraba": 2, "preclose": 2, "on_close": 1}


@pytest.mark.parametrize(
    ("rules", "away", "traded"),
    [
        ("2009", 5, 1),
        ("2009", 6, 0),
        ("2010", 5, 1),
        ("2010", 6, 0),
        ("2024", 10, 1),
        ("2024", 11, 0),
    ],
)
def test_the_closing_range_is_two_intervals_only_in_2024(mirror, rules, away, traded):
    mirror.start(rules, resting={away: 1})
    mirror.push("me", 1, condition=Condition.ON_CLOSE)
    assert mirror.prints(mirror.do(Close()))[away] == traded


def close_at_the_limit(mirror, rules, sizes, offered):
    mirror.start(rules, resting={50: offered})
    for name, quantity in sizes.items():
        mirror.push(name, quantity, 50 if name == "limit" else None)
    mirror.wait(3600)
    return mirror.do(Close())


def test_a_stop_allocation_treats_market_and_limit_orders_alike(mirror):
    events = close_at_the_limit(mirror, "2010", {"a": 2, "b": 2, "limit": 3}, offered=2)
    reasons = (Method.STOP_ALLOCATION, Pricing.DAILY_LIMIT, None, mirror.side)
    assert only(Trade, events) == [
        mirror.trade(name, "r1", 50, 1, *reasons) for name in ("limit", "a")
    ]


def test_in_2009_a_stop_allocation_needs_a_unit_for_everyone(mirror):
    events = close_at_the_limit(mirror, "2009", {"a": 2, "b": 2, "c": 2}, offered=2)
    assert events[1].obstacle is Obstacle.TOO_FEW_UNITS
    assert events[-1] == NextBaseSet(mirror.at(50), BaseSource.QUOTE)


def test_in_2009_a_stop_allocation_goes_pro_rata_after_five_units(mirror):
    events = close_at_the_limit(mirror, "2009", {"a": 15, "b": 35, "c": 65}, offered=30)
    assert mirror.fills(events) == {"a": 5 + 1, "b": 5 + 4, "c": 5 + 9 + 1}


def test_there_is_no_stop_allocation_while_the_limit_is_out_of_range(mirror):
    mirror.start("2010", resting={50: 1})
    mirror.push("me", 2)
    assert not mirror.prints(mirror.do(Close()))


@pytest.mark.parametrize(("rules", "fills"), [("2024", {"early": 2, "market": 1}), ("2010", {})])
def test_a_special_execution_fills_by_time_alone(mirror, rules, fills):
    mirror.start(rules, resting={10: 3})
    mirror.push("early", 2, 10, Condition.ON_CLOSE)
    mirror.push("market", 9, condition=Condition.ON_CLOSE)
    events = mirror.do(Close())
    assert mirror.fills(events) == fills
    assert all(trade.price == mirror.at(10) for trade in only(Trade, events))


def morning(mirror):
    mirror.start(phase="preopen", resting={0: 1})
    mirror.push("opener", 1, 0)
    mirror.do(Open())


def test_the_mornings_conditional_orders_take_part_and_then_lapse(mirror):
    morning(mirror)
    mirror.meet("other", 2, 5)
    mirror.push("funari", 1, 0, Condition.FUNARI)
    mirror.push("on_close", 3, 5, Condition.ON_CLOSE)
    events = mirror.do(Lunch())
    assert mirror.fills(events) == {"funari": 1, "on_close": 1}
    assert events[-1] == Lapsed("on_close", 2, LapseCause.MORNING_OVER)


def test_the_morning_close_has_one_interval_and_no_fallback(mirror):
    morning(mirror)
    mirror.meet("near", 1, 5)
    mirror.meet("far", 1, 6)
    mirror.push("me", 2, 0, Condition.FUNARI)
    assert mirror.do(Lunch())[2:] == [
        AuctionFailed(Occasion.MORNING_CLOSE, Obstacle.OUT_OF_RANGE, 145, 155, mirror.at(6)),
        Lapsed("me", 2, LapseCause.MORNING_OVER),
    ]


def test_what_is_left_at_lunch_is_simultaneous_again(mirror):
    morning(mirror)
    mirror.push("early", 1, 0)
    mirror.push("late", 2, 0)
    mirror.do(Lunch())
    mirror.meet("other", 1, 0, Condition.ON_OPEN)
    assert mirror.fills(mirror.do(Open())) == {"late": 1}


def test_a_close_in_a_halt_trades_nothing(mirror):
    mirror.start(resting={0: 1})
    mirror.do(Halt())
    mirror.push("me", 1)
    assert mirror.do(Close())[1].obstacle is Obstacle.HALTED


def test_a_quote_that_was_withdrawn_does_not_set_the_next_base(mirror):
    market = mirror.start(phase="preopen")
    mirror.push("me", 1)
    events = mirror.do(Open(), Preclose(), Cancel("me"), Close())
    assert events[-1] == NextBaseSet(150, BaseSource.UNCHANGED)
    assert market.next_base_price == 150
