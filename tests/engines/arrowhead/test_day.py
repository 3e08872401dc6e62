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
from tests.engines.arrowhead.desk import only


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


def test_the_close_ends_every_order(desk):
    desk.start(resting={1: 2})
    assert desk.do(Close()) == [
        PhaseChanged(Phase.CLOSED, Phase.CONTINUOUS, Phase.CLOSED),
        AuctionFailed(Occasion.CLOSE, Obstacle.NO_CROSS, 140, 160),
        Lapsed("r1", 2, LapseCause.DAY_OVER),
        NextBaseSet(150, BaseSource.LAST_TRADE),
    ]
    assert desk.push("late", 1) == [MarketClosed("late")]


def test_nothing_trades_and_no_quote_moves_in_preclosing(desk):
    market = desk.start()
    desk.push("me", 1)
    events = desk.do(Preclose()) + desk.meet("other", 1, 3) + desk.wait(999)
    assert not desk.prints(events) and not desk.quotes(events)
    assert market.quote == Quote(QuoteKind.SPECIAL, desk.side, desk.at(5), None)
    assert desk.prints(desk.do(Close())) == {5: 1}


def test_orders_for_the_close_are_a_simultaneous_group_behind_the_others(desk):
    desk.start()
    desk.push("on_close", 2, 0, Condition.ON_CLOSE)
    desk.push("zaraba", 2, 0)
    desk.do(Preclose())
    desk.push("preclose", 3, 0)
    desk.meet("other", 5, 0)
    assert desk.fills(desk.do(Close())) == {"zaraba": 2, "preclose": 2, "on_close": 1}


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
def test_the_closing_range_is_two_intervals_only_in_2024(desk, rules, away, traded):
    desk.start(rules, resting={away: 1})
    desk.push("me", 1, condition=Condition.ON_CLOSE)
    assert desk.prints(desk.do(Close()))[away] == traded


def close_at_the_limit(desk, rules, sizes, offered):
    desk.start(rules, resting={50: offered})
    for name, quantity in sizes.items():
        desk.push(name, quantity, 50 if name == "limit" else None)
    desk.wait(3600)
    return desk.do(Close())


def test_a_stop_allocation_treats_market_and_limit_orders_alike(desk):
    events = close_at_the_limit(desk, "2010", {"a": 2, "b": 2, "limit": 3}, offered=2)
    reasons = (Method.STOP_ALLOCATION, Pricing.DAILY_LIMIT, None, desk.side)
    assert only(Trade, events) == [
        desk.trade(name, "r1", 50, 1, *reasons) for name in ("limit", "a")
    ]


def test_in_2009_a_stop_allocation_needs_a_unit_for_everyone(desk):
    events = close_at_the_limit(desk, "2009", {"a": 2, "b": 2, "c": 2}, offered=2)
    assert events[1].obstacle is Obstacle.TOO_FEW_UNITS
    assert events[-1] == NextBaseSet(desk.at(50), BaseSource.QUOTE)


def test_in_2009_a_stop_allocation_goes_pro_rata_after_five_units(desk):
    events = close_at_the_limit(desk, "2009", {"a": 15, "b": 35, "c": 65}, offered=30)
    assert desk.fills(events) == {"a": 5 + 1, "b": 5 + 4, "c": 5 + 9 + 1}


def test_there_is_no_stop_allocation_while_the_limit_is_out_of_range(desk):
    desk.start("2010", resting={50: 1})
    desk.push("me", 2)
    assert not desk.prints(desk.do(Close()))


@pytest.mark.parametrize(("rules", "fills"), [("2024", {"early": 2, "market": 1}), ("2010", {})])
def test_a_special_execution_fills_by_time_alone(desk, rules, fills):
    desk.start(rules, resting={10: 3})
    desk.push("early", 2, 10, Condition.ON_CLOSE)
    desk.push("market", 9, condition=Condition.ON_CLOSE)
    events = desk.do(Close())
    assert desk.fills(events) == fills
    assert all(trade.price == desk.at(10) for trade in only(Trade, events))


def morning(desk):
    desk.start(phase="preopen", resting={0: 1})
    desk.push("opener", 1, 0)
    desk.do(Open())


def test_the_mornings_conditional_orders_take_part_and_then_lapse(desk):
    morning(desk)
    desk.meet("other", 2, 5)
    desk.push("funari", 1, 0, Condition.FUNARI)
    desk.push("on_close", 3, 5, Condition.ON_CLOSE)
    events = desk.do(Lunch())
    assert desk.fills(events) == {"funari": 1, "on_close": 1}
    assert events[-1] == Lapsed("on_close", 2, LapseCause.MORNING_OVER)


def test_the_morning_close_has_one_interval_and_no_fallback(desk):
    morning(desk)
    desk.meet("near", 1, 5)
    desk.meet("far", 1, 6)
    desk.push("me", 2, 0, Condition.FUNARI)
    assert desk.do(Lunch())[2:] == [
        AuctionFailed(Occasion.MORNING_CLOSE, Obstacle.OUT_OF_RANGE, 145, 155, desk.at(6)),
        Lapsed("me", 2, LapseCause.MORNING_OVER),
    ]


def test_what_is_left_at_lunch_is_simultaneous_again(desk):
    morning(desk)
    desk.push("early", 1, 0)
    desk.push("late", 2, 0)
    desk.do(Lunch())
    desk.meet("other", 1, 0, Condition.ON_OPEN)
    assert desk.fills(desk.do(Open())) == {"late": 1}


def test_a_close_in_a_halt_trades_nothing(desk):
    desk.start(resting={0: 1})
    desk.do(Halt())
    desk.push("me", 1)
    assert desk.do(Close())[1].obstacle is Obstacle.HALTED


def test_a_quote_that_was_withdrawn_does_not_set_the_next_base(desk):
    market = desk.start(phase="preopen")
    desk.push("me", 1)
    events = desk.do(Open(), Preclose(), Cancel("me"), Close())
    assert events[-1] == NextBaseSet(150, BaseSource.UNCHANGED)
    assert market.next_base_price == 150
