from decimal import Decimal
from unittest.mock import patch

import pytest

from engines.errors import InputError
from engines.messages import (
    HIDDEN,
    Audience,
    Cancel,
    Cancelled,
    Command,
    IdInUse,
    NothingToCancel,
    Side,
    TimePassed,
    Wait,
)
from engines.optimark import (
    Cycle,
    EndDay,
    OpenProfile,
    OptiMark,
    Profile,
    ProfileClass,
    Quote,
    Region,
    Setup,
    StartDay,
    View,
)
from engines.optimark import events as e
from engines.optimark import refusals as r
from tests.engines.optimark.builders import market_with, only, region


def buying(*regions, **options):
    return Profile("b", Side.BUY, (region(50, 100), *regions), **options)


@pytest.mark.parametrize(
    ("command", "refusal"),
    [
        (buying(region("50.3", 100)), r.OffTick("b", Decimal("50.3"), 50, Decimal("50.5"), 2)),
        (buying(region(0, 100)), r.PriceOutOfRange("b", 0, Decimal("0.5"), 10**6, 2)),
        (buying(region(10**7, 100)), r.PriceOutOfRange("b", 10**7, Decimal("0.5"), 10**6, 2)),
        (buying(region(50, 0)), r.SizeOutOfRange("b", 0, 100, 10**9, 2)),
        (buying(region(50, 100, -100)), r.SizeOutOfRange("b", -100, 100, 10**9, 2)),
        (buying(region(50, 10**10)), r.SizeOutOfRange("b", 10**10, 100, 10**9, 2)),
        (buying(region(50, 250)), r.OddLot("b", 250, 200, 300, 2)),
        (buying(region(50, 100, 200)), r.MinAboveMax("b", 200, 100, 2)),
        (buying(region(50, 100, 100, 0.85)), r.PriorityOffScale("b", Decimal("0.85"), 2)),
        (buying(region(50, 100, 100, 1.1)), r.PriorityOffScale("b", Decimal("1.1"), 2)),
        (buying(region(50, 100, 100, -0.1)), r.PriorityOffScale("b", Decimal("-0.1"), 2)),
        (buying(cap=0), r.SizeOutOfRange("b", 0, 100, 10**9)),
        (buying(cap=150), r.OddLot("b", 150, 100, 200)),
        (buying(class_=ProfileClass.CQS), r.ClassReserved("b")),
        (buying(*[region(50, 100)] * 2000), r.RegionCountOutOfRange("b", 2001, 2000)),
        (Profile("b", Side.BUY, ()), r.RegionCountOutOfRange("b", 0, 2000)),
        (Profile("CQS", Side.BUY, (region(50, 100),)), IdInUse("CQS")),
        (Quote(50, 100, 51, 0), r.SizeOutOfRange(None, 0, 100, 10**9)),
        (Quote(Decimal("1.2"), 100, 51, 100), r.OffTick(None, Decimal("1.2"), 1, Decimal("1.5"))),
        (Cancel("CQS"), NothingToCancel("CQS")),
        (StartDay(), r.AlreadyOpen(None)),
    ],
)
def test_a_refusal_says_what_would_be_accepted(command, refusal):
    assert market_with(tick="0.5").apply(command) == [refusal]


@pytest.mark.parametrize(
    ("setup", "place"),
    [
        (Setup(Decimal(0)), "tick"),
        (Setup(Decimal("NaN")), "tick"),
        (Setup(Decimal(1), 89), "interval_seconds"),
        (Setup(Decimal(1), 86_401), "interval_seconds"),
    ],
)
def test_an_unusable_setup_names_its_field(setup, place):
    with pytest.raises(InputError) as caught:
        OptiMark(setup)
    assert caught.value.place == place


def test_another_markets_command_is_a_programming_error():
    with pytest.raises(TypeError):
        market_with().apply(Command())


def test_a_full_market_takes_a_profile_again_after_a_cancellation(m):
    with patch("engines.optimark.engine.MAX_OPEN_PROFILES", 1):
        market = market_with(m.buy("a", (50, 100)))
        assert market.apply(m.buy("b", (50, 100))) == [r.TooManyProfiles("b", 1)]
        market.apply(Cancel("a"))
        assert market.apply(m.buy("b", (50, 100))) == [e.ProfileEntered("b", m.side, 100)]


@pytest.mark.parametrize("makes_room", [Cancel("a"), Cycle(), EndDay()])
def test_full_queues_take_a_profile_again_once_there_is_room(m, makes_room):
    in_two_pieces = m.buy("b", (50, 100), (50, 500, 500))
    with patch("engines.optimark.engine.MAX_QUEUE_ROWS", 3):
        market = market_with(m.buy("a", (50, 100)), m.sell("s", (50, 100)))
        assert market.apply(in_two_pieces) == [r.QueuesFull("b", 2, 1)]
        market.apply(makes_room)
        assert market.apply(in_two_pieces) == [e.ProfileEntered("b", m.side, 500)]


def test_plain_whole_numbers_serve_as_prices():
    market = OptiMark(Setup(1))
    market.apply(Quote(49, 100, 51, 100))
    market.apply(Profile("b", Side.BUY, (Region(52, 100, priority=1),)))
    assert only(e.Aggregated, market.apply(Cycle())) == [
        e.Aggregated("b", "CQS", Decimal(51), 100, "b", 100)
    ]


def test_what_is_left_waits_for_later_cycles_until_cancelled(m):
    market = market_with(m.buy("b", (50, 900)), m.sell("s", (50, 200)), Cycle())
    market.apply(m.sell("t", (50, 300)))
    assert m.trades(market.apply(Cycle())) == [("b", "t", 50, 300)]
    assert market.apply(Cancel("b")) == [Cancelled("b", 400)]
    assert market.apply(Cancel("s")) == [NothingToCancel("s")]
    assert market.apply(m.sell("s", (50, 100))) == [IdInUse("s")]
    market.apply(m.sell("u", (50, 300)))
    assert m.trades(market.apply(Cycle())) == []


def test_a_minimum_holds_for_every_trade(m):
    market = market_with(m.buy("b", (50, 900, 400)), m.sell("s", (50, 400)), Cycle())
    market.apply(m.sell("t", (50, 300)))
    assert m.trades(market.apply(Cycle())) == []
    market.apply(m.sell("u", (50, 100)))
    assert e.LeftOver("b", 800, 100, can_trade=False) in market.apply(Cycle())


def test_a_cap_bounds_all_trades_together(m):
    market = market_with(m.buy("b", (50, 900), cap=500), m.sell("s", (50, 300)), Cycle())
    market.apply(m.sell("t", (50, 900)))
    assert m.trades(market.apply(Cycle())) == [("b", "t", 50, 200)]


def test_a_profile_that_allows_nothing_is_kept_but_never_trades(m):
    market = market_with(m.sell("s", (50, 900)))
    useless = m.buy("b", (50, 900, 500), (50, 100, 100, 0), cap=400)
    assert market.apply(useless) == [e.ProfileEntered("b", m.side, 0)]
    assert m.trades(market.apply(Cycle())) == []


def test_the_quotes_size_is_used_up_until_the_next_quote(m):
    quote = m.quote(40, 100, 50, 300)
    market = market_with(quote, m.buy("b", (50, 500)), Cycle())
    assert market.view().quote == m.quote(40, 100, 50, 0)
    assert m.trades(market.apply(Cycle())) == []
    market.apply(quote)
    assert m.trades(market.apply(Cycle())) == [("b", "CQS", 50, 200)]


def test_waiting_runs_no_cycle_without_an_interval(m):
    market = market_with(m.buy("b", (50, 100)), m.sell("s", (50, 100)))
    assert market.apply(Wait(Decimal(600))) == [TimePassed(600_000)]


def test_a_scheduled_cycle_comes_an_interval_after_the_last_cycle_of_any_kind(m):
    market = market_with(Wait(Decimal(60)), Cycle(), interval=90)
    assert market.apply(Wait(Decimal(90))) == [
        TimePassed(150_000),
        e.CycleStarted(2, scheduled=True),
        e.NothingChanged(),
        e.CycleEnded(2, 0),
    ]
    market.apply(m.buy("b", (50, 100)))
    market.apply(m.sell("s", (50, 100)))
    assert m.trades(market.apply(Wait(Decimal("89.999")))) == []
    assert m.trades(market.apply(Wait(Decimal("0.001")))) == [("b", "s", 50, 100)]


def test_a_cancellation_can_clear_the_way_for_a_trade(m):
    market = market_with(
        m.buy("b", (50, 500, 500)),
        m.sell("first", (50, 300, 300)),
        m.sell("s", (50, 400, 400)),
        m.sell("t", (50, 100)),
    )
    assert m.trades(market.apply(Cycle())) == []
    market.apply(Cancel("first"))
    assert m.trades(market.apply(Cycle())) == [("b", "t", 50, 100), ("b", "s", 50, 400)]


def test_a_day_has_at_least_one_cycle_and_ends_every_profile(m):
    market = market_with(m.quote(1, 100, 99, 100), m.buy("b", (50, 300)), m.sell("s", (50, 100)))
    happened = market.apply(EndDay())
    assert m.trades(happened) == [("b", "s", 50, 100)]
    assert happened[-2:] == [e.Expired("b", 200), e.DayEnded()]
    assert market.view(Audience.REFEREE) == View(0, False, 1, None, None, 50, 100, ())


def test_no_cycle_runs_between_the_close_and_the_open(m):
    market = market_with(Cycle(), interval=90)
    assert market.apply(EndDay()) == [e.DayEnded()]
    market.apply(m.buy("b", (50, 100)))
    market.apply(m.sell("s", (50, 100)))
    assert market.apply(Cycle()) == market.apply(EndDay()) == [r.MarketClosed(None)]
    assert market.apply(Wait(Decimal(600))) == [TimePassed(600_000)]
    assert market.apply(StartDay()) == [e.DayStarted()]
    assert market.next_timer_ms() == 690_000
    assert m.trades(market.apply(Wait(Decimal(90)))) == [("b", "s", 50, 100)]


def test_a_trader_sees_the_tape_and_their_own_part(m):
    mine = m.buy("b", (50, 300), trader="ann")
    market = market_with(mine, m.sell("s", (50, 100)), m.sell("t", (60, 100)))
    seen = [market.reveal(event, "ann") for event in market.apply(Cycle())]
    assert list(filter(None, seen)) == [
        e.CycleStarted(1),
        e.Printed(*m.pair("b", HIDDEN), m.price(50), 100),
        e.LeftOver("b", 100, 200, True),
        e.CycleEnded(1, 100),
    ]
    assert market.view("ann").profiles == (OpenProfile(mine, 100, 200, True),)
    assert market.view().profiles == ()


def test_the_public_learns_of_a_trade_through_only_against_the_quote(m):
    quote, hidden = e.Share("CQS", 100, Decimal(51)), e.Share("b", 100, Decimal(52))

    def flag(*left_out):
        return e.TradedThrough(Decimal(50), m.side, left_out)

    assert market_with().reveal(flag(quote, hidden)) == flag(quote)
    assert market_with().reveal(flag(hidden)) is None


def test_a_trader_may_trade_with_themselves(m):
    both = m.buy("b", (50, 100), trader="ann"), m.sell("s", (50, 100), trader="ann")
    assert m.cycle(*both) == [("b", "s", 50, 100)]
