from decimal import Decimal as D

import pytest
from msgspec.structs import replace

from engines import primex as px
from engines.errors import InputError
from engines.messages import Command, IdInUse, Refused, Side
from engines.primex import Capacity, Guarantee, Match, rules
from engines.primex import refusals as no

BUY, SELL = Side.BUY, Side.SELL
SETUP = px.Setup(20, 1000, D("20.1"), 1000, {"mm": px.Trader(pamm=True)})
BAD_PRICE = (D("0.01"), 1_000_000)


def order(quantity=100, side=BUY, **options):
    return px.Order("n", side, quantity, **options)


def pamm_order(quantity=100, **options):
    return order(quantity, trader="mm", **options)


def pri(quantity, offset, **options):
    return px.Pri("n", BUY, quantity, offset, **options)


REFUSED = [
    (px.Quote(D("20.11"), 1, D("20.1"), 1), no.QuoteCrossed(None, D("20.1"))),
    (px.Quote(D("20.005"), 1, 21, 1), no.PriceNotAllowed(None, *BAD_PRICE)),
    (px.Quote(20, 1, 1_000_001, 1), no.PriceNotAllowed(None, *BAD_PRICE)),
    (px.Quote(20, 1, 21, 0), no.TooSmall(None, "ask_size", 1)),
    (order(99), no.SizeOutOfRange("n", 100, 1_000_000)),
    (order(1_000_001), no.SizeOutOfRange("n", 100, 1_000_000)),
    (order(seconds=20), no.ExposureNotAllowed("n", (0, 15, 30))),
    (order(price=20, seconds=15), no.ExposureNotAllowed("n", (0,))),
    (order(price=D("20.055")), no.PriceNotAllowed("n", *BAD_PRICE)),
    (order(side=SELL, price=0), no.PriceNotAllowed("n", *BAD_PRICE)),
    (order(price=D("19.99")), no.LimitOutsideQuote("n", BUY, 20)),
    (order(side=SELL, price=D("20.11")), no.LimitOutsideQuote("n", SELL, D("20.1"))),
    (order(min_improvement=-1), no.TooSmall("n", "min_improvement", 0)),
    (order(match=Match.HALF), no.PammOnly("n", "n")),
    (order(guarantee=Guarantee(100)), no.PammOnly("n", "n")),
    (pamm_order(capacity=Capacity.PRINCIPAL, min_improvement=1), no.MinimumOnPrincipalOrder("n")),
    (
        pamm_order(min_improvement=1, match=Match.HALF),
        no.OptionsClash("n", ("min_improvement", "match")),
    ),
    (
        pamm_order(min_improvement=1, guarantee=Guarantee(1)),
        no.OptionsClash("n", ("min_improvement", "guarantee")),
    ),
    (
        pamm_order(match=Match.HALF, guarantee=Guarantee(1)),
        no.OptionsClash("n", ("match", "guarantee")),
    ),
    (pamm_order(9999, match=Match.BLOCK), no.BlockTooSmall("n", 10_000)),
    (pamm_order(guarantee=Guarantee()), no.GuaranteeUnclear("n")),
    (pamm_order(guarantee=Guarantee(1, 1)), no.GuaranteeUnclear("n")),
    (pamm_order(guarantee=Guarantee(multiple=0)), no.TooSmall("n", "guarantee", 1)),
    (pri(2999, 0), no.IndicationTooSmall("n", 0, 3000)),
    (pri(1999, 1), no.IndicationTooSmall("n", 1, 2000)),
    (pri(1999, 2), no.IndicationTooSmall("n", 2, 2000)),
    (pri(999, 3), no.IndicationTooSmall("n", 3, 1000)),
    (pri(999, 9), no.IndicationTooSmall("n", 9, 1000)),
    (pri(1000, 11), no.PassesOppositeQuote("n", 10)),
    (pri(5000, -1), no.TooSmall("n", "offset", 0)),
    (pri(5000, 1, per_auction=0), no.TooSmall("n", "per_auction", 1)),
    (pri(5000, 1, days=2), no.DaysNotAllowed("n", (1, 5))),
    (px.GoAlong("n", BUY, 9999), no.IndicationTooSmall("n", None, 10_000)),
    (px.Respond("n", "b"), no.ResponseUnclear("n")),
    (px.Respond("n", "b", 100), no.ResponseUnclear("n")),
    (px.Respond("n", "b", offset=1), no.ResponseUnclear("n")),
    (px.Respond("n", "b", 100, offset=1, price=20), no.ResponseUnclear("n")),
    (px.Respond("n", "b", 100, all=True), no.ResponseUnclear("n")),
    (px.Respond("n", "b", 0, offset=1), no.TooSmall("n", "quantity", 1)),
    (px.Respond("n", "b", 1, price=D("20.055")), no.PriceNotAllowed("n", *BAD_PRICE)),
    (px.Respond("n", "b", 1, price=D("20.11")), no.WorseThanQuote("n", SELL, D("20.1"))),
    (px.Respond("n", "s", 1, price=D("19.99")), no.WorseThanQuote("n", BUY, 20)),
    (px.Respond("n", "b", 1, offset=-1), no.WorseThanQuote("n", SELL, D("20.1"))),
    (px.Respond("n", "c-sell", all=True), no.NoSuchAuction("n", "c-sell")),
    (px.Cross("n", 10_000), no.PammOnly("n", "n")),
    (px.Cross("n", 9999, "mm"), no.BlockTooSmall("n", 10_000)),
    (px.Cross("n", 1_000_001, "mm"), no.SizeOutOfRange("n", 10_000, 1_000_000)),
    (px.Cross("c", 10_000, "mm"), IdInUse("c")),
    (px.Divert("b", 100), no.PammOnly(None, "b")),
    (px.Divert("mm", 0), no.SizeOutOfRange(None, 100, 1_000_000)),
    (px.SetCreditLimit("b", -1), no.LimitNotAllowed(None, 10**12)),
    (px.SetClearingLimit("nobody", 1), no.NoSuchFirm(None, "nobody")),
    *((px.Order(id, BUY, 100), IdInUse(id)) for id in ("b", "PAMM", "AWAY", "#9")),
]


def busy_market():
    market = px.Primex(SETUP)
    market.apply(px.Order("b", BUY, 100, min_improvement=9))
    market.apply(px.Order("s", SELL, 100, min_improvement=9))
    market.apply(px.Pri("c-sell", BUY, 1000, 3))
    return market


@pytest.mark.parametrize(("command", "refusal"), REFUSED)
def test_a_refusal_says_what_would_be_accepted(command, refusal):
    assert busy_market().apply(command) == [refusal]


@pytest.mark.parametrize(
    "command",
    [
        px.Quote(20, 1, 20, 1),
        order(1_000_000),
        order(price=20, seconds=0),
        order(side=SELL, price=D("20.1")),
        order(capacity=Capacity.PRINCIPAL, min_improvement=1),
        pamm_order(capacity=Capacity.RISKLESS, min_improvement=1),
        pri(1000, 10, days=5),
    ],
)
def test_the_edge_of_a_rule_is_accepted(command):
    assert not isinstance(busy_market().apply(command)[0], Refused)


@pytest.mark.parametrize("price", ["NaN", "Infinity", "1e999999", "1e-999999"])
def test_an_absurd_price_is_refused(price):
    assert busy_market().apply(order(price=D(price))) == [no.PriceNotAllowed("n", *BAD_PRICE)]


def test_only_a_pri_of_more_than_three_cents_is_refused_for_passing_the_quote(customer):
    customer.start(spread=1)
    assert customer.pri("p", 1000, 4) == [no.PassesOppositeQuote("p", 3)]
    assert customer.pri("p", 1000, 3) == [
        px.Indicated("p", customer.crowd, 1000, customer.price(1))
    ]


def test_open_interest_is_limited_for_a_trader_and_in_all(customer, monkeypatch):
    monkeypatch.setattr(rules, "MAX_OPEN_PER_TRADER", 1)
    monkeypatch.setattr(rules, "MAX_OPEN", 2)
    customer.order(100, "a")
    assert customer.order(100, trader="a") == [no.TooManyOpen("o", 1, 2)]
    customer.order(100, "b")
    assert customer.go_along("g") == [no.TooManyOpen("g", 1, 2)]
    assert customer.order(100, seconds=0) == [px.Returned("o", 100)]


def test_a_market_stops_matching_at_its_limit_of_trades(customer, monkeypatch):
    monkeypatch.setattr(rules, "MAX_TRADES", 1)
    customer.start(spread=1)
    customer.pri("p", 1000, 3)
    customer.order(100, "a", min_improvement=3)
    customer.order(100, "b", min_improvement=3)
    assert customer.brief(customer.quote(spread=5)) == [("a", "p", 100, 3)]
    assert customer.order(100) == [no.TooManyTrades("o", 1)]


def test_another_markets_command_is_a_programming_error():
    class Foreign(Command, frozen=True):
        pass

    with pytest.raises(TypeError):
        px.Primex(SETUP).apply(Foreign())


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"bid": 21}, "bid"),
        ({"ask": D("20.105")}, "ask"),
        ({"bid_size": 0}, "bid_size"),
        ({"pamm_fee_share": D("1.1")}, "pamm_fee_share"),
        ({"traders": {"t": px.Trader(credit_limit=-1)}}, "traders.t.credit_limit"),
        ({"traders": {"t": px.Trader(months_as_pamm=-1)}}, "traders.t.months_as_pamm"),
        ({"firms": {"f": px.Firm(-1)}}, "firms.f.clearing_limit"),
        ({"firms": {"f": px.Firm(equipment=px.Equipment(-1))}}, "firms.f.equipment.boxes"),
    ],
)
def test_an_unusable_setup_names_its_place(change, place):
    with pytest.raises(InputError) as raised:
        px.Primex(replace(SETUP, **change))
    assert raised.value.place == place
