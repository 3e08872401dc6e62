from decimal import Decimal as D

import pytest

from engines import primex as px
from engines.messages import Cancel, Refused, Side
from engines.primex import AWAY, PAMM, Ending, How
from engines.primex.refusals import ClearingLimitPassed, CreditLimitPassed
from engines.scenario import Scenario, run


def accepted(events):
    return not isinstance(events[0], Refused)


def test_open_interest_and_the_new_entry_count_at_the_ask(customer):
    customer.start(traders={"t": px.Trader(credit_limit=D("20.1") * 1500)})
    customer.pri("p", 1000, 3, trader="t")
    assert customer.opposite(501, trader="t") == [CreditLimitPassed("x", "t", 30_150, room=500)]
    assert accepted(customer.opposite(500, trader="t"))
    customer.quote(spread=20)
    assert customer.opposite(100, "y", trader="t") == [CreditLimitPassed("y", "t", 30_150, room=0)]
    customer.apply(Cancel("p"))
    assert accepted(customer.opposite(100, "y", trader="t"))


def test_buys_and_sells_add_up_until_the_day_ends(customer):
    customer.start(traders={"t": px.Trader(credit_limit=42_000)})
    away = {"trader": "t", "seconds": 0, "route": True}
    customer.order(1000, **away)
    customer.quote(spread=10)
    customer.opposite(1000, **away)
    assert (customer.account("t").position, customer.account("t").traded_today) == (0, 40_100)
    assert customer.order(100, "n", **away) == [CreditLimitPassed("n", "t", 42_000, room=94)]
    customer.apply(px.EndDay())
    assert accepted(customer.order(100, "n", **away))


def test_a_clearing_limit_covers_a_firms_traders_and_may_change(customer):
    member = px.Trader(firm="f")
    customer.start(traders={"a": member, "b": member}, firms={"f": px.Firm(D("20.1") * 300)})
    customer.order(200, "a")
    assert customer.order(101, "b") == [ClearingLimitPassed("b", "f", 6030, room=100)]
    assert customer.apply(px.SetClearingLimit("f")) == [px.ClearingLimitChanged("f", None)]
    assert accepted(customer.order(101, "b"))


def test_a_limit_can_be_set_for_a_trader_or_firm_that_had_none(customer):
    customer.start(traders={"a": px.Trader(firm="f")})
    assert customer.apply(px.SetCreditLimit("o", 0)) == [px.CreditLimitChanged("o", 0)]
    assert customer.order(100) == [CreditLimitPassed("o", "o", 0, room=0)]
    customer.apply(px.SetClearingLimit("f", 0))
    assert customer.order(100, "a") == [ClearingLimitPassed("a", "f", 0, room=0)]


def test_a_response_counts_in_full_and_a_cross_twice(customer):
    limit = D("20.1") * 20_000
    customer.start(traders={name: px.Trader(pamm=True, credit_limit=limit) for name in "rc"})
    customer.order(20_001)
    assert not accepted(customer.respond(all=True))
    assert not accepted(customer.respond(20_001, offset=1))
    assert accepted(customer.respond(20_000, offset=1))
    assert not accepted(customer.apply(px.Cross("c", 10_001)))
    assert accepted(customer.apply(px.Cross("c", 10_000)))


def test_a_pamms_own_fill_counts_beside_its_customers(customer):
    customer.order(100, trader="mm", match=px.Match.HALF, seconds=0)
    assert customer.account("mm").traded_today == 200 * customer.price(0)


def test_the_day_ends_auctions_expires_indications_and_names_counterparties(customer):
    customer.pri("p", 1000, 3, per_auction=100, trader="ann")
    customer.order(1000, trader="mm", guarantee=px.Guarantee(200), route=True)
    better, quoted = customer.price(3), customer.price(0)
    assert customer.apply(px.EndDay()) == [
        px.AuctionEnded("o", "#1", Ending.DAY_ENDED, 900),
        customer.fill(PAMM, 200, 0, How.GUARANTEE, auction="#1"),
        customer.fill(AWAY, 700, 0, How.ROUTED, auction="#1"),
        px.Expired("p", 900),
        px.DayEnded(1),
        px.Statement(
            "mm",
            1,
            (
                px.Confirmation("o", customer.side, 100, better, "ann"),
                px.Confirmation("o", customer.side, 200, quoted, "mm"),
                px.Confirmation(PAMM, customer.crowd, 200, quoted, "mm"),
                px.Confirmation("o", customer.side, 700, quoted, AWAY),
            ),
            fees=0,
            fee_share=D("0.33"),
        ),
        px.Statement("ann", 1, (px.Confirmation("p", customer.crowd, 100, better, "mm"),), 1, 0),
    ]
    assert customer.apply(px.EndDay()) == [px.DayEnded(2)]


def test_a_five_day_pri_lasts_until_its_fifth_close(customer):
    customer.go_along("g")
    assert customer.apply(px.EndDay()) == [px.Expired("g", 10_000), px.DayEnded(1)]
    customer.pri("p", 1000, 3, days=5)
    for day in range(2, 6):
        assert customer.apply(px.EndDay()) == [px.DayEnded(day)]
    assert customer.market.view("p").indications[0].days_left == 1
    assert customer.brief(customer.order(100)) == [("o", "p", 100, 3)]
    assert customer.apply(px.EndDay())[0] == px.Expired("p", 900)


@pytest.mark.parametrize(
    ("workstations", "monthly"), [(0, 0), (1, 200), (10, 2000), (11, 2100), (25, 3500), (26, 3550)]
)
def test_each_further_workstation_costs_its_tiers_price(workstations, monthly):
    assert px.fixed_costs(px.Equipment(workstations=workstations)) == px.FixedCosts(monthly, 0)


def test_the_result_reports_fees_savings_pamms_and_fixed_costs():
    firm = px.Firm(equipment=px.Equipment(boxes=2, workstations=1, servers=3, licences=1))
    setup = px.Setup(20, 1000, D("20.1"), 1000, {"mm": px.Trader(pamm=True)}, {"f": firm})
    steps = (
        px.Order("s", Side.SELL, 300, trader="mm"),
        px.Order("b", Side.BUY, 400, price=D("20.02")),
        px.Divert("mm", 100),
    )
    result = run(Scenario("primex", setup, steps)).result()
    del result["trades"]
    assert result == {
        "rejected": [],
        "fees": {"b": "3"},
        "returned": {"b": 100},
        "savings": {"s": "6", "b": "24"},
        "pamms": {
            "mm": {
                "fee_share": "1",
                "small_orders": {"sent": 1, "total": 2, "required_percent": 80, "passed": False},
            }
        },
        "fixed_costs": {"f": {"monthly": "3828", "installation": "3500"}},
    }
