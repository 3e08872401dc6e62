import re
from decimal import Decimal

import pytest
from msgspec.structs import replace

from engines import arrowhead as tse
from engines.messages import Side, Wait
from engines.scenario import outcome, run
from marketlab.kit.actions import NeedsReview
from marketlab.kit.registry import market_named
from marketlab.markets.arrowhead.forms import PHASE_STEPS
from marketlab.markets.arrowhead.manifest import MANIFEST


def after(action, slug="jump", **fields):
    """The scenario after an action on a shipped book, before its market buy."""
    scenario = market_named("arrowhead").scenario(slug)
    form = MANIFEST.sandbox.actions_by_name[action](
        replace(scenario, steps=scenario.steps[:5]), fields
    )
    assert form.is_valid(), form.errors
    return form.change().scenario


def test_every_command_of_the_engine_can_be_given():
    scenarios = [
        after("order", side="buy", quantity="1"),
        after("amend", id="Seller A", quantity="1"),
        after("cancel", id="Seller A"),
        after("wait", seconds="1"),
        *(after("phase", step=step) for step in PHASE_STEPS),
    ]
    assert {type(each.steps[-1]) for each in scenarios} == set(tse.Arrowhead.command_types)


def test_an_order_can_have_every_condition_and_a_broker():
    for condition in tse.Condition:
        fields = {"side": "sell", "quantity": "2", "price": "99", "trader": "A"}
        assert after("order", condition=condition.value, **fields).steps[-1] == tse.Order(
            "Your order 1", Side.SELL, 2, Decimal(99), condition, "A"
        )


def test_in_2009_the_clock_runs_until_the_sweep_is_over():
    scenario = after("order", "crawl", side="buy", quantity="7")
    assert scenario.steps[6:] == (Wait(Decimal(3)),)
    assert outcome(run(scenario)).prints == ((0, 101, 5), (3, 102, 2))


def test_the_set_up_can_be_changed_in_every_field():
    fields = {"rules": "2024", "base_price": "99.9", "unit": "10", "ticks": "small"}
    assert after("setup", phase="preopen", **fields).setup == tse.Setup(
        tse.Rules.TODAY, Decimal("99.9"), 10, tse.Ticks.SMALL, tse.Start.PREOPEN
    )


def test_a_pasted_book_keeps_its_empty_first_cell():
    fields = {"pasted": "\t100\t400\n", "rules": "2024"}
    with pytest.raises(NeedsReview) as review:
        after("book", **fields)
    fields["seen"] = re.search(r'name="seen" value="(\w+)"', review.value.html)[1]
    with pytest.raises(NeedsReview):  # these are no longer the orders that were seen
        after("book", **fields, first_side="buy")
    steps = after("book", **fields).steps
    assert steps == (tse.Order("Buyer 100", Side.BUY, 400, Decimal(100)),)
