from decimal import Decimal

from msgspec.structs import replace

from engines import routing as sor
from engines.messages import Side
from marketlab.kit.registry import market_named
from marketlab.markets.arrowhead.forms import PHASE_STEPS
from marketlab.markets.routing.manifest import MANIFEST

SEVEN = market_named("routing").scenario("seven-venues")
BUY = {"side": "buy", "quantity": "1,000"}
SETUP = {"base_price": "999", "unit": "10", "ticks": "standard", "phase": "preopen"}


def after(action, scenario=SEVEN, **fields):
    form = MANIFEST.sandbox.actions_by_name[action](scenario, fields)
    assert form.is_valid(), form.errors
    return form.change().scenario


def test_every_command_of_the_engine_can_be_given():
    scenarios = [
        after("send", way="rcross", **BUY),
        after("send", way="J-Market", **BUY),
        after("rest", venue="JAX", price="4000", **BUY),
        after("order", **BUY),
        after("amend", id="Seller A", quantity="100"),
        after("cancel", id="Seller A"),
        after("wait", seconds="1"),
        after("outage", venue="price feed", step="outage"),
        after("outage", venue="JAX", step="restore"),
        after("delay", venue="JAX", seconds="1"),
        after("time", time="17:00"),
        after("next_day"),
        *(after("phase", step=step) for step in PHASE_STEPS),
    ]
    assert {type(each.steps[-1]) for each in scenarios} == set(sor.Routing.command_types)


def test_a_direct_order_can_have_every_option():
    options = {"credit": "margin_close", "next_day": "on", "zero_plan": "on", "price": "4000"}
    assert after("send", way="TSE", **BUY, **options).steps[-1] == sor.Direct(
        "Your order-2", sor.Venue.TSE, Side.BUY, 1000, Decimal(4000), False, True, True, True
    )


def test_an_order_sent_again_meets_what_has_changed_since():
    switched = after("outage", venue="J-Market", step="outage")
    again = after("send", switched, way="price", again="on", **BUY)
    assert again.steps == market_named("routing").scenario("best-venue-down").steps


def test_an_order_sent_again_runs_the_same_race():
    missed = market_named("routing").scenario("missed-part")
    assert after("send", missed, way="price", again="on", **BUY).steps == missed.steps


def test_the_clock_runs_until_slow_parts_have_landed():
    slowed = after("delay", venue="JAX", seconds="1.5")
    assert after("send", slowed, way="price", again="on", **BUY).steps[-1].seconds == 1.5


def test_the_set_up_takes_percentages():
    fields = {"commission": "0.5", "max_distance": "1", "time": "9:30", "weekday": "friday"}
    assert after("setup", **SETUP, **fields).setup == replace(
        sor.Setup(Decimal(999), 10, time="9:30", weekday=sor.Weekday.FRIDAY),
        commission=Decimal("0.005"),
        max_distance=Decimal("0.01"),
    )
    form = MANIFEST.sandbox.actions_by_name["setup"](SEVEN, SETUP | fields | {"commission": "101"})
    assert form.errors == {"commission": ["Type a percentage from 0 to 100."]}
    assert form.initial["commission"] == "0.02"
