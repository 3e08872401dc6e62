from decimal import Decimal

import pytest

from engines.arrowhead import (
    Amend,
    Amended,
    Arrowhead,
    Close,
    Condition,
    EmptyAmendment,
    Feature,
    FunariNeedsPrice,
    HeldForClose,
    IocBeforeOpen,
    JoinedClose,
    LapseCause,
    Lapsed,
    Lunch,
    NothingToAmend,
    NotInTheseRules,
    NotWholeUnits,
    OffTick,
    Open,
    OpeningOver,
    Order,
    OutsideDailyLimits,
    Preclose,
    PriceLevel,
    Priority,
    QuantityIncrease,
    Rested,
    Rules,
    Setup,
    Start,
)
from engines.messages import (
    HIDDEN,
    Cancel,
    Cancelled,
    Command,
    IdInUse,
    NothingToCancel,
    Side,
)
from tests.engines.arrowhead.builders import only


def stock(rules=Rules.TODAY, phase=Start.CONTINUOUS):
    market = Arrowhead(Setup(rules, Decimal(4000), phase=phase))
    market.apply(Order("old", Side.BUY, 300, Decimal(3990)))
    return market


def buy(quantity=100, price=None, condition=None):
    return Order("new", Side.BUY, quantity, price and Decimal(price), condition)


@pytest.mark.parametrize(
    ("command", "refusal"),
    [
        (buy(150), NotWholeUnits("new", 150, 100)),
        (buy(0), NotWholeUnits("new", 0, 100)),
        (buy(-100), NotWholeUnits("new", -100, 100)),
        (buy(price="4001"), OffTick("new", 4001, 5, 4000, 4005)),
        (buy(price="4000.01"), OffTick("new", Decimal("4000.01"), 5, 4000, 4005)),
        (buy(price="4705"), OutsideDailyLimits("new", 4705, 3300, 4700)),
        (buy(price="3295"), OutsideDailyLimits("new", 3295, 3300, 4700)),
        (buy(price="0"), OutsideDailyLimits("new", 0, 3300, 4700)),
        (buy(condition=Condition.FUNARI), FunariNeedsPrice("new")),
        (buy(condition=Condition.ON_OPEN), OpeningOver("new")),
        (Order("old", Side.SELL, 100), IdInUse("old")),
        (Amend("new", quantity=100), NothingToAmend("new")),
        (Amend("old"), EmptyAmendment("old")),
        (Amend("old", quantity=400), QuantityIncrease("old", 300)),
        (Amend("old", quantity=0), NotWholeUnits("old", 0, 100)),
        (Amend("old", Decimal(3991), 100), OffTick("old", 3991, 5, 3990, 3995)),
    ],
)
def test_a_refusal_says_what_would_be_accepted(command, refusal):
    market = stock()
    assert market.check(command) == refusal
    assert market.apply(command) == [refusal]


def test_checking_an_order_does_not_enter_it():
    market = stock()
    assert market.check(buy(price="4700")) is None
    assert (market.remaining("new"), market.owner_of("new")) == (0, None)
    assert (market.best(Side.BUY), market.best(Side.SELL)) == (PriceLevel(3990, 300), None)


def test_an_order_that_has_ended_keeps_its_id_and_its_owner():
    market = stock()
    assert market.apply(Cancel("old")) == [Cancelled("old", 300)]
    assert market.apply(Cancel("old")) == [NothingToCancel("old")]
    assert market.apply(Order("old", Side.BUY, 100)) == [IdInUse("old")]
    assert market.owner_of("old") == "old"


def test_plain_numbers_and_strings_serve_in_a_notebook():
    market = Arrowhead(Setup("2024", 100, 1, phase="continuous"))
    market.apply(Order("s", "sell", 1, 101))
    trade, lapsed = market.apply(Order("b", "buy", 2, 101, "ioc"))
    assert (trade.buy, trade.price, lapsed.quantity) == ("b", 101, 1)
    assert isinstance(trade.price, Decimal)


def test_another_markets_command_is_a_programming_error():
    with pytest.raises(TypeError):
        stock().apply(Command())


@pytest.mark.parametrize("rules", [Rules.BEFORE_ARROWHEAD, Rules.ARROWHEAD])
def test_ioc_and_preclosing_came_later(rules):
    market = stock(rules)
    assert market.apply(buy(condition=Condition.IOC)) == [NotInTheseRules("new", Feature.IOC)]
    assert market.apply(Preclose()) == [NotInTheseRules(None, Feature.PRECLOSE)]


def test_ioc_is_refused_before_either_session_opens():
    market = stock(phase=Start.PREOPEN)
    assert market.apply(buy(condition=Condition.IOC)) == [IocBeforeOpen("new")]
    market.apply(Open())
    market.apply(Lunch())
    assert market.apply(buy(condition=Condition.IOC)) == [IocBeforeOpen("new")]


def test_reducing_an_order_keeps_its_place(mirror):
    mirror.start()
    mirror.push("first", 5, 0)
    mirror.push("second", 5, 0)
    assert mirror.do(Amend("first", mirror.at(0), 2)) == [Amended("first", mirror.at(0), 2, True)]
    assert mirror.fills(mirror.meet("other", 3)) == {"first": 2, "second": 1}


def test_a_new_price_loses_the_place(mirror):
    mirror.start()
    mirror.push("first", 5, -1)
    mirror.push("second", 5, 0)
    assert mirror.do(Amend("first", mirror.at(0))) == [
        Amended("first", mirror.at(0), 5, False),
        Rested("first", mirror.side, mirror.at(0), 5, Priority.TIME),
    ]
    assert mirror.fills(mirror.meet("other", 6)) == {"second": 5, "first": 1}


def test_a_new_price_trades_like_a_new_order(mirror):
    mirror.start(resting={2: 1})
    mirror.push("me", 5, 0)
    assert mirror.do(Amend("me", mirror.at(3), 1))[1:] == [mirror.trade("me", "r1", 2, 1)]


def test_what_an_ioc_order_cannot_trade_lapses(mirror):
    mirror.start(resting={1: 2})
    assert mirror.push("me", 5, condition=Condition.IOC) == [
        mirror.trade("me", "r1", 1, 2),
        Lapsed("me", 3, LapseCause.NOT_IMMEDIATE),
    ]


@pytest.mark.parametrize("resting", [{5: 1, 11: 1}, {5: 1, 10: 1, 11: 1}])
def test_an_ioc_order_stopped_by_a_guard_leaves_no_quote(mirror, resting):
    market = mirror.start(resting=resting)
    events = mirror.push("me", len(resting), condition=Condition.IOC)
    assert events[-1] == Lapsed("me", 1, LapseCause.PRICE_GUARD)
    assert market.in_zaraba


def test_under_a_quote_an_ioc_order_clears_the_book_or_lapses(mirror):
    market = mirror.start()
    mirror.push("me", 2)
    assert mirror.meet("few", 1, 0, Condition.IOC) == [Lapsed("few", 1, LapseCause.NOT_IMMEDIATE)]
    assert market.quote.price == mirror.at(5)
    events = mirror.meet("many", 3, 4, Condition.IOC)
    assert mirror.prints(events) == {4: 2}
    assert events[-1] == Lapsed("many", 1, LapseCause.NOT_IMMEDIATE)


def test_an_on_open_order_lapses_after_the_first_trade(mirror):
    mirror.start(phase="preopen")
    mirror.push("me", 3, 0, Condition.ON_OPEN)
    assert not only(Lapsed, mirror.do(Open()))
    assert mirror.meet("other", 1, 0)[-1] == Lapsed("me", 2, LapseCause.OPENING_OVER)


def test_an_on_close_order_waits_outside_the_book(mirror):
    market = mirror.start(resting={1: 1})
    assert mirror.push("me", 2, 1, Condition.ON_CLOSE) == [HeldForClose("me", 2)]
    assert market.best(mirror.side) is None
    assert market.reveal(mirror.do(Amend("me", quantity=1))[0], "r1") is None
    events = mirror.do(Close())
    assert only(JoinedClose, events) == [JoinedClose("me", mirror.side, mirror.at(1), 1, False)]
    assert mirror.prints(events) == {1: 1}


def test_a_funari_order_is_a_limit_order_until_the_close(mirror):
    mirror.start(resting={0: 1, 3: 5})
    assert mirror.prints(mirror.push("me", 3, 0, Condition.FUNARI)) == {0: 1}
    events = mirror.do(Close())
    assert only(JoinedClose, events) == [JoinedClose("me", mirror.side, None, 2, True)]
    assert mirror.prints(events) == {3: 2}


def test_a_party_to_a_trade_sees_only_their_own_id(mirror):
    market = mirror.start(resting={1: 1})
    (trade,) = mirror.push("me", 1, trader="ann")
    assert market.reveal(trade, "ann") == mirror.trade("me", HIDDEN, 1, 1)
    assert market.reveal(trade) == mirror.trade(HIDDEN, HIDDEN, 1, 1)
