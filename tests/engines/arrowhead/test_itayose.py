import pytest

from engines.arrowhead import (
    AuctionFailed,
    AuctionHeld,
    Conditions,
    Halt,
    Indicative,
    Method,
    Obstacle,
    Occasion,
    Open,
    Phase,
    PhaseChanged,
    Pricing,
    Priority,
    QuoteEnd,
    QuoteKind,
    QuoteWithdrawn,
    Rested,
    Resume,
    Rules,
    allocation_order,
    conditions_at,
)
from engines.messages import Cancel, TimePassed


def crowd(mirror, rules, sizes, away=0):
    """Before the open, an order from each participant at one price."""
    mirror.start(rules, "preopen")
    for name, quantity in sizes.items():
        mirror.push(name, quantity, away)


def test_nothing_trades_before_the_open_but_the_price_is_indicated(mirror):
    market = mirror.start(phase="preopen", resting={20: 3})
    assert mirror.push("me", 2) == [Rested("me", mirror.side, None, 2, Priority.SIMULTANEOUS)]
    assert mirror.wait(999) == [TimePassed(999_000)]
    assert market.view().indicative == Indicative(mirror.at(20), 2)


def test_the_open_takes_the_valid_price_nearest_the_reference(mirror):
    mirror.start(phase="preopen", resting={2: 4})
    mirror.push("me", 4, 9)
    reasons = (Method.ITAYOSE, Pricing.NEAREST_REFERENCE)
    assert mirror.do(Open()) == [
        PhaseChanged(Phase.CONTINUOUS, Phase.PREOPEN, Phase.CONTINUOUS),
        AuctionHeld(Occasion.OPEN, *reasons, mirror.at(2), 4, 4, mirror.at(0)),
        mirror.trade("me", "r1", 2, 4, *reasons),
    ]


def test_the_least_imbalance_does_not_decide(mirror):
    mirror.start(phase="preopen", resting={-3: 2})
    mirror.push("me", 2, 3)
    mirror.push("unfilled", 9, 0)
    assert mirror.prints(mirror.do(Open())) == {0: 2}


@pytest.mark.parametrize(
    ("rules", "base", "price"), [("2009", "150", 152), ("2010", "150", 150), ("2010", "150.5", 151)]
)
def test_a_tie_goes_higher_and_in_2009_an_empty_price_is_not_valid(mirror, rules, base, price):
    market = mirror.start(rules, "preopen", resting={-2: 1}, base=base)
    mirror.push("me", 1, 2)
    mirror.do(Open())
    assert market.last == price


@pytest.mark.parametrize(("rules", "prints"), [("2009", {}), ("2010", {0: 1})])
def test_condition_d_blocks_a_standoff(mirror, rules, prints):
    market = mirror.start(rules, "preopen", resting={0: 1, 1: 5})
    mirror.push("keen", 1, 1)
    mirror.push("rest", 5, 0)
    gets_unit = False if rules == "2009" else None
    sizes = (6, 1)[:: mirror.side.sign]
    expected = Conditions(mirror.at(0), *sizes, 1, True, True, True, gets_unit)
    assert conditions_at(market.view(), mirror.at(0)) == expected
    assert mirror.prints(mirror.do(Open())) == prints


def test_each_failed_condition_is_named(mirror):
    market = mirror.start(phase="preopen", resting={0: 1, 1: 1, 2: 5})
    mirror.push("any", 2)
    mirror.push("keen", 1, 2)
    found = [conditions_at(market.view(), mirror.at(away)) for away in (0, 1, 2)]
    assert [(each.market_orders_fill, each.better_orders_fill) for each in found] == [
        (False, False),
        (True, False),
        (True, True),
    ]


def test_an_open_beyond_one_interval_waits_behind_a_special_quote(mirror):
    mirror.start(phase="preopen", resting={6: 2})
    mirror.push("early", 2, 6)
    _phase, failed, quote = mirror.do(Open())
    assert failed == AuctionFailed(Occasion.OPEN, Obstacle.OUT_OF_RANGE, 145, 155, mirror.at(6))
    assert (quote.price, quote.wanted) == (mirror.at(5), mirror.at(6))
    mirror.push("late", 3, 6)
    assert mirror.fills(mirror.wait(180)) == {"late": 1, "early": 1}


def test_orders_stay_simultaneous_until_the_first_trade(mirror):
    crowd(mirror, "2024", {"early": 1})
    assert mirror.do(Open())[1:] == [AuctionFailed(Occasion.OPEN, Obstacle.NO_CROSS, 145, 155)]
    mirror.push("late", 2, 0)
    assert mirror.fills(mirror.meet("other", 1, 0)) == {"late": 1}


def test_the_turn_carries_on_and_stays_ahead_of_later_orders(mirror):
    crowd(mirror, "2024", {"a": 2, "b": 3, "c": 2})
    mirror.meet("opener", 1, 0)
    assert mirror.fills(mirror.do(Open())) == {"b": 1}
    mirror.push("later", 9, 0)
    reasons = (Method.ZARABA, Pricing.OLDER_LIMIT, mirror.side.opposite, mirror.side)
    assert mirror.meet("next", 1) == [mirror.trade("a", "next", 0, 1, *reasons)]
    mirror.do(Cancel("c"))
    assert mirror.fills(mirror.meet("last", 4)) == {"b": 2, "a": 1, "later": 1}


def test_a_participants_orders_are_summed_and_fill_oldest_first(mirror):
    crowd(mirror, "2024", {"rival": 3})
    mirror.push("old", 1, 0, trader="ann")
    mirror.push("new", 3, 0, trader="ann")
    mirror.meet("other", 3, 0)
    assert mirror.fills(mirror.do(Open())) == {"old": 1, "new": 1, "rival": 1}


def test_2009_deals_singles_then_a_third_then_half_then_the_rest(mirror):
    order = "".join(allocation_order(Rules.BEFORE_ARROWHEAD, {"b": 9, "a": 15}, 99))
    assert order == "ab" * 5 + "aaaabb" + "aaab" + "aaab"
    crowd(mirror, "2009", {"b": 9, "a": 15})
    mirror.meet("opener", 12, 0)
    assert mirror.fills(mirror.do(Open())) == {"a": 7, "b": 5}
    assert mirror.fills(mirror.meet("next", 3, 0)) == {"a": 2, "b": 1}


def test_a_billion_units_are_dealt_by_arithmetic(mirror):
    sizes = {"a": 10**9, "b": 10**9, "c": 7}
    crowd(mirror, "2024", sizes)
    mirror.meet("other", 10**9, 0)
    assert mirror.fills(mirror.do(Open())) == {"a": 499_999_997, "b": 499_999_996, "c": 7}
    assert len(allocation_order(Rules.TODAY, sizes, 10**9)) == 1000


def test_a_halt_takes_the_quote_down_and_makes_every_order_simultaneous(mirror):
    mirror.start()
    mirror.push("early", 1, 8)
    assert mirror.do(Halt()) == [
        PhaseChanged(Phase.HALTED, Phase.CONTINUOUS, Phase.CONTINUOUS),
        QuoteWithdrawn(QuoteKind.SPECIAL, mirror.side, mirror.at(5), QuoteEnd.HALT),
    ]
    events = mirror.push("late", 2, 8) + mirror.meet("other", 1, 8) + mirror.wait(999)
    assert not mirror.prints(events) and not mirror.quotes(events)
    events = mirror.do(Resume())
    assert (mirror.fills(events), events[1].occasion) == ({"late": 1}, Occasion.RESUMPTION)
