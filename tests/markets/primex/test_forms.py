from decimal import Decimal

import pytest

from engines import primex as px
from engines.messages import Cancel, Side, Wait
from tests.markets.primex.sandbox import reply, scenario, scenario_in, text_of

OPEN_AUCTION = scenario(px.Order("Ana", Side.SELL, 1000))
ORDER = {"side": "buy", "quantity": "2,000", "seconds": 30}
PAMM_ORDER = {"action": "pamm_order", "trader": "Marlow", **ORDER}
RESPONSE = {"action": "respond", "trader": "Sam", "order": "#1", "quantity": 500, "offset": 3}

COMMANDS = [
    (
        {"action": "order", "trader": "Ana", **ORDER, "min_improvement": 2, "route": "on"},
        px.Order("Ana-2", Side.BUY, 2000, seconds=30, min_improvement=2, route=True, trader="Ana"),
    ),
    (
        PAMM_ORDER | {"promise": "half"},
        px.Order("Client", Side.BUY, 2000, seconds=30, match=px.Match.HALF, trader="Marlow"),
    ),
    (
        PAMM_ORDER | {"promise": "multiple", "guaranteed": 2},
        px.Order(
            "Client", Side.BUY, 2000, None, 30, guarantee=px.Guarantee(None, 2), trader="Marlow"
        ),
    ),
    (RESPONSE, px.Respond("Sam", "#1", 500, 3, trader="Sam")),
    (
        RESPONSE | {"price": "$20.05"},
        px.Respond("Sam", "#1", 500, price=Decimal("20.05"), trader="Sam"),
    ),
    (RESPONSE | {"all": "on"}, px.Respond("Sam", "#1", all=True, trader="Sam")),
    (
        {"action": "pri", "trader": "Sam", **ORDER, "offset": 1, "per_auction": 100, "days": 5},
        px.Pri("Sam", Side.BUY, 2000, 1, 100, 5, "Sam"),
    ),
    (
        {"action": "go_along", "trader": "Sam", "side": "sell", "quantity": 10000},
        px.GoAlong("Sam", Side.SELL, 10000, "Sam"),
    ),
    ({"action": "watch", "trader": "Sam", "watching": "no"}, px.Watch("Sam", False)),
    (
        {"action": "cross", "trader": "Marlow", "quantity": 10000},
        px.Cross("Block", 10000, "Marlow"),
    ),
    ({"action": "divert", "trader": "Marlow", "quantity": 500}, px.Divert("Marlow", 500)),
    (
        {"action": "quote", "bid": 19, "ask": 21, "bid_size": 100, "ask_size": 200},
        px.Quote(Decimal(19), 100, Decimal(21), 200),
    ),
    ({"action": "credit_limit", "trader": "Sam", "limit": ""}, px.SetCreditLimit("Sam")),
    (
        {"action": "clearing_limit", "firm": "House", "limit": 5},
        px.SetClearingLimit("House", Decimal(5)),
    ),
    ({"action": "end_day"}, px.EndDay()),
    ({"action": "wait", "seconds": 2}, Wait(Decimal(2))),
    ({"action": "cancel", "id": "Ana"}, Cancel("Ana")),
]


@pytest.mark.parametrize(("fields", "command"), COMMANDS)
def test_a_form_gives_its_command(fields, command):
    html = reply(OPEN_AUCTION, **fields).html
    assert scenario_in(html).steps == (*OPEN_AUCTION.steps, command)
    assert "refused" not in text_of(html).lower()


def test_every_command_has_a_form():
    assert {type(command) for _, command in COMMANDS} == set(px.Primex.command_types)


@pytest.mark.parametrize(
    ("fields", "problem"),
    [
        (RESPONSE | {"order": ""}, "send an order first"),
        (RESPONSE | {"quantity": ""}, "how many shares"),
        (RESPONSE | {"offset": ""}, "by how much"),
        (RESPONSE | {"offset": "2.5"}, "whole number"),
        (RESPONSE | {"trader": " "}, "Your name"),
        (PAMM_ORDER | {"promise": "quantity"}, "how much you guarantee"),
        ({"action": "setup", "bid": 21, "ask": 20, "bid_size": 1, "ask_size": 1}, "above the ask"),
    ],
)
def test_bad_input_names_its_cause(fields, problem):
    [told] = reply(OPEN_AUCTION, **fields).problems
    assert problem in told


def test_a_trader_can_be_made_a_market_maker():
    fields = {"trader": "Sam", "firm": "New", "pamm": "on", "months_as_pamm": 4}
    traders = scenario_in(reply(OPEN_AUCTION, action="member", **fields).html).setup.traders
    assert traders == OPEN_AUCTION.setup.traders | {
        "Sam": px.Trader(pamm=True, firm="New", months_as_pamm=4)
    }


def test_the_calculator_prices_equipment_and_turns_down_nonsense():
    counts = {"show_boxes": 2, "show_workstations": 1, "show_servers": "", "show_licences": 0}
    priced = text_of(reply(OPEN_AUCTION, **counts).html)
    assert "Every month $3,328 Once, to install $2,000" in priced
    assert "Network boxes: Ensure" in text_of(reply(OPEN_AUCTION, show_boxes=-1).html)


def test_a_diverted_order_fails_the_eighty_percent_test():
    told = text_of(reply(scenario(px.Divert("Marlow", 500))).html)
    assert (
        "Fails Small orders that Marlow has sent to Primex: 0 of 1, where 80% is required" in told
    )
