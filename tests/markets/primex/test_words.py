from decimal import Decimal as D
from functools import cache

import pytest

from engines import primex as px
from engines.messages import Audience, Refused, Side, Traded, Wait
from engines.primex import refusals as no
from engines.scenario import run
from marketlab.markets.primex.words import Words
from tests.engines.primex.random_scenarios import NAMES, random_scenario
from tests.engines.primex.test_refusals import REFUSED, SETUP

WORDS = Words(SETUP)


@cache
def samples():
    """Commands, and events as every kind of viewer sees them."""
    commands = [command for command, _refusal in REFUSED]
    events = [refusal for _command, refusal in REFUSED]
    events += [no.TooManyOpen("n", 1, 2), no.TooManyTrades("n", 3)]
    events += px.Primex(SETUP).apply(Wait(-1))
    for seed in range(100):
        finished = run(random_scenario(seed))
        commands += finished.scenario.steps
        for viewer in (*Audience, *NAMES[2:4]):
            events += (finished.market.reveal(event, viewer) for _time, event in finished.history)
    return commands, set(filter(None, events))


def assert_is_prose(text):
    assert text.endswith(".")
    assert not any(flaw in text for flaw in ("%(", "None", "  ", " .", " ,", "Decimal"))
    assert text == text.strip()


def test_every_command_has_words():
    commands, _events = samples()
    assert set(map(type, commands)) == set(px.Primex.command_types)
    for command in commands:
        assert_is_prose(WORDS.command(command))


def test_every_event_has_words_and_every_trade_and_refusal_a_reason():
    _commands, events = samples()
    assert set(map(type, events)) == set(px.Primex.event_types)
    for field, kind in (("how", px.How), ("obstacle", px.Obstacle), ("ending", px.Ending)):
        assert {getattr(event, field) for event in events if hasattr(event, field)} == set(kind)
    for event in events:
        assert_is_prose(WORDS.event(event))
        if WORDS.why(event) or isinstance(event, Traded | Refused):
            assert_is_prose(WORDS.why(event))


@pytest.mark.parametrize(
    ("amount", "written"),
    [
        (20, "$20.00"),
        (D("20.025"), "$20.025"),
        (D("20.00001"), "$20.00001"),
        (D("1564.5"), "$1,564.50"),
        (D("-0.1"), "−$0.10"),
    ],
)
def test_a_price_shows_cents_and_any_part_of_one(amount, written):
    assert WORDS.price(amount) == written


@pytest.mark.parametrize(
    ("viewer", "sentence", "fee"),
    [
        (Audience.REFEREE, "o sells 300 shares to r at $20.02.", " r pays a fee of $3."),
        ("r", "r buys 300 shares at $20.02 from an unnamed seller.", " r pays a fee of $3."),
        (
            "o",
            "o sells 300 shares at $20.02 to an unnamed buyer.",
            " The other side pays a fee of $3.",
        ),
        (Audience.PUBLIC, "In auction #1, there is a trade of 300 shares at $20.02.", ""),
    ],
)
def test_a_trade_is_told_as_far_as_its_viewer_may_know(viewer, sentence, fee):
    market = px.Primex(SETUP)
    market.apply(px.Order("o", Side.SELL, 500))
    (trade,) = market.apply(px.Respond("r", "#1", 300, offset=2))
    shown = market.reveal(trade, viewer)
    assert WORDS.event(shown) == sentence
    gain = "The seller gets 2 cents a share more than the bid of $20.00."
    assert WORDS.why(shown).endswith(gain + fee)


def test_a_long_statement_names_the_ten_largest_counterparties():
    trades = tuple(px.Confirmation("o", Side.BUY, n, D(20), f"t{n}") for n in range(1, 13))
    sentence = WORDS.event(px.Statement("ann", 1, trades, D(0), D(0)))
    assert sentence.startswith("On day 1, ann traded with: t12 (12 shares), t11 (11 shares), ")
    assert sentence.endswith("t3 (3 shares), 2 others.")


def test_the_opening_gives_the_quote_the_market_makers_and_the_limits():
    setup = random_scenario(0).setup
    opening = Words(setup).opening()
    for fact in (f"{WORDS.price(setup.bid)} (the bid)", "<mm>, <mm2>", "$400,000", "$1,500,000"):
        assert fact in opening
