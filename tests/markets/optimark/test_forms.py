from decimal import Decimal

import pytest

from engines.messages import Side
from engines.optimark import OptiMark, Profile, ProfileClass, Region
from engines.scenario import outcome, run
from marketlab.kit.registry import market_named
from marketlab.markets.optimark.manifest import MANIFEST

PAINTED = '[{"price": "50.5", "min": 100, "max": 20000, "priority": 0.7}]'
FILLED_IN = {
    "profile": {"side": "buy", "painted": PAINTED},
    "typed": {"side": "sell", "price": "50 3/8", "priority": "1", "min": "100", "max": "1,500"},
    "quote": {"bid": "50", "bid_size": "100", "ask": "51", "ask_size": "200"},
    "cycle": {},
    "end_day": {},
    "start_day": {},
    "wait": {"seconds": "90"},
    "cancel": {"id": "S"},
}


def form(action, slug="four-traders", /, **data):
    return MANIFEST.sandbox.actions_by_name[action](market_named("optimark").scenario(slug), data)


def changed(*args, **data):
    filled = form(*args, **data)
    assert filled.is_valid(), filled.errors
    return filled.change().scenario


def test_every_command_can_be_given():
    given = {type(changed(action, **data).steps[-1]) for action, data in FILLED_IN.items()}
    assert given == set(OptiMark.command_types)


def test_a_painted_profile_keeps_every_option():
    options = {"id": "K", "cap": "5,000", "class_": "book", "trader": "desk"}
    region = Region(Decimal("50.5"), 20_000, priority=Decimal("0.7"))
    assert changed("profile", **FILLED_IN["profile"], **options).steps[-1] == Profile(
        "K", Side.BUY, (region,), ProfileClass.BOOK, 5_000, "desk"
    )


@pytest.mark.parametrize(
    ("painted", "cause"),
    [
        ("[]", "all black"),
        ("", "all black"),
        ("[{", "JSON"),
        ('{"price": 1}', "regions"),
        ('[{"price": "50"}]', "max"),
        ('[{"price": "NaN", "max": 100}]', "price"),
        ("[" * 200_001, "200000"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_drawing_is_refused_with_its_cause(painted, cause):
    assert cause in form("profile", side="buy", painted=painted).errors["painted"][0]


def test_entering_the_seller_first_changes_who_trades():
    scenario = changed("reorder", "example-2-bb", id="S", to="C")
    assert [step.id for step in scenario.steps if isinstance(step, Profile)] == list("SCAB")
    assert (
        outcome(run(scenario)).fills
        == market_named("optimark").scenario("example-2-a").expect.fills
    )


def test_reordering_an_unknown_profile_says_so():
    assert form("reorder", id="Z", to="S").non_field_errors() == ["No profile is named Z."]
