from decimal import Decimal

import pytest

from engines.messages import HIDDEN, Refused, Side, Traded
from engines.optimark import Cycle, OptiMark, Profile, Setup, events, refusals
from engines.scenario import run
from marketlab.markets.optimark.words import Words
from tests.engines.optimark.builders import market_with, only, random_scenario, region

WORDS = Words(Setup(Decimal("0.125")))
RARE_EVENTS = [
    events.FailuresOmitted(3, ()),
    events.Printed(HIDDEN, HIDDEN, Decimal(50), 100),
    refusals.PriceOutOfRange("b", Decimal(-1), Decimal(1), Decimal(9)),
    refusals.MinAboveMax("b", 200, 100, 1),
    refusals.PriorityOffScale("b", Decimal("0.85"), 1),
    refusals.RegionCountOutOfRange("b", 0, 2000),
    refusals.ClassReserved("b"),
    refusals.QueuesFull("b", 2, 1),
    refusals.TooManyProfiles("b", 2000),
]


def test_every_command_and_event_has_sentences():
    steps = [step for seed in range(60) for step in run(random_scenario(seed)).steps]
    happened = [*RARE_EVENTS, *(event for step in steps for event in step.events)]
    assert {type(step.command) for step in steps} == set(OptiMark.command_types)
    assert set(map(type, happened)) == set(OptiMark.event_types)
    sentences = [
        *(WORDS.command(step.command) for step in steps),
        *map(WORDS.event, happened),
        *map(WORDS.why, only(Traded | Refused, happened)),
    ]
    assert [text for text in sentences if not text.endswith(".")] == []
    assert [text for text in [*sentences, *map(WORDS.why, happened)] if "%" in text] == []


@pytest.mark.parametrize(
    ("tick", "price", "written"),
    [
        ("0.125", "50.375", "50 3/8"),
        ("0.125", "50.500", "50 1/2"),
        ("0.125", "1050", "1,050"),
        ("0.0625", "0.0625", "1/16"),
        ("0.125", "50.3", "50.30"),
        ("0.01", "50.5", "50.50"),
        ("0.0001", "0.1234", "0.1234"),
    ],
)
def test_prices_are_fractions_only_on_a_binary_tick(tick, price, written):
    assert Words(Setup(Decimal(tick))).price(Decimal(price)) == written


def test_the_opening_gives_the_tick_and_the_schedule():
    opening = Words(Setup(Decimal("0.125"), 90)).opening()
    assert opening.endswith("of 1/8. A cycle runs every 90 seconds.")


def test_a_long_profile_is_cut_short():
    profile = Profile("S", Side.SELL, (region(50, 900, 200, 0.5),) * 8, cap=500)
    assert WORDS.command(profile).endswith(
        "It would sell 200 to 900 shares at 50 or more (priority 0.5)."
        " It has 2 more such regions. It will trade no more than 500 shares in all."
    )


@pytest.mark.parametrize(
    ("faulty", "advice"),
    [
        (region("50.3", 100), "The price 50.30 falls between two ticks. Use 50 1/4 or 50 3/8."),
        (region(50, 250), "Use 200 shares or 300 shares."),
    ],
)
def test_a_refusal_says_what_to_use_and_where(faulty, advice):
    (refusal,) = market_with(tick="0.125").apply(Profile("B", Side.BUY, (faulty,)))
    assert WORDS.why(refusal).endswith(f"{advice} See region 1.")


def test_a_negotiated_trade_shows_its_arithmetic_and_each_viewers_part():
    market = market_with(
        Profile("B", Side.BUY, (region(50, 100, 100, 0.8),)),
        Profile("S", Side.SELL, (region(50, 100, 100, 0.7),)),
    )
    (trade,) = only(Traded, market.apply(Cycle()))
    assert "0.8 times the seller's 0.7 gives a mutual priority of 0.56" in WORDS.why(trade)
    assert [WORDS.event(market.reveal(trade, viewer)) for viewer in "BSX"] == [
        "B buys 100 shares at 50.",
        "S sells 100 shares at 50.",
        "100 shares change hands at 50.",
    ]
