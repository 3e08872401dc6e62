from decimal import Decimal
from itertools import product

import msgspec
import pytest

from engines.arrowhead import (
    Amended,
    Arrowhead,
    AuctionFailed,
    AuctionHeld,
    Method,
    Order,
    Pricing,
    Rules,
    Setup,
    Trade,
    WrongPhase,
)
from engines.messages import (
    HIDDEN,
    Audience,
    Refused,
    Side,
)
from engines.scenario import run
from marketlab.markets.arrowhead.words import Words
from tests.engines.arrowhead.days import TRADERS, random_day

WORDS = Words(Setup(Rules.TODAY, Decimal(1000)))
ZARABA_PRICINGS = (Pricing.OLDER_LIMIT, Pricing.NEWER_LIMIT, Pricing.REFERENCE)
NEED_NO_REASON = (
    "Rested",
    "HeldForClose",
    "JoinedClose",
    "Amended",
    "Cancelled",
    "PhaseChanged",
    "TimePassed",
)


def samples(kind):
    match kind:
        case msgspec.inspect.UnionType(parts):
            return [value for part in parts for value in samples(part)]
        case msgspec.inspect.EnumType(members):
            return list(members)
    return {
        msgspec.inspect.NoneType: [None],
        msgspec.inspect.BoolType: [False, True],
        msgspec.inspect.IntType: [200],
        msgspec.inspect.DecimalType: [Decimal("1000.5")],
        msgspec.inspect.StrType: ["me", HIDDEN],
        msgspec.inspect.VarTupleType: [(), ("open", "halt")],
    }[type(kind)]


def every_form(message_type):
    """The message with every combination of its reasons, optional fields and hidden names."""
    fields = msgspec.inspect.type_info(message_type).fields
    return [message_type(*values) for values in product(*(samples(field.type) for field in fields))]


def assert_sentence(text):
    assert text.endswith(".") and not any(flaw in text for flaw in ("%", "None", "  ", "Decimal"))


@pytest.mark.parametrize("command_type", Arrowhead.command_types)
def test_every_command_has_words(command_type):
    for command in every_form(command_type):
        assert_sentence(WORDS.command(command))


@pytest.mark.parametrize("event_type", Arrowhead.event_types)
def test_every_form_of_every_event_has_words(event_type):
    for event in every_form(event_type):
        impossible = (
            (isinstance(event, AuctionHeld) and event.pricing in ZARABA_PRICINGS)
            or (isinstance(event, AuctionFailed) and event.price is None)
            or (isinstance(event, Amended) and event.price is None and not event.kept_priority)
            or (isinstance(event, Refused) and not event.id and event_type is not WrongPhase)
        )
        if not impossible:
            assert_sentence(WORDS.event(event))
            if event_type.__name__ not in NEED_NO_REASON:
                assert_sentence(WORDS.why(event))


def test_whole_days_read_well_to_every_viewer():
    for finished in (run(random_day(seed)) for seed in range(25)):
        words = Words(finished.scenario.setup)
        assert_sentence(words.opening())
        for (_time, event), viewer in product(finished.history, (*Audience, TRADERS[0])):
            if shown := finished.market.reveal(event, viewer):
                text = f"{words.event(shown)} {words.why(shown)}".rstrip()
                assert_sentence(text)
                assert text[0] != " "


@pytest.mark.parametrize(
    ("buy", "sell", "sentence"),
    [
        ("b", "s", "b buys 1,200 shares from s at 1,000.5 yen."),
        ("b", HIDDEN, "b buys 1,200 shares at 1,000.5 yen."),
        (HIDDEN, "s", "s sells 1,200 shares at 1,000.5 yen."),
        (HIDDEN, HIDDEN, "There is a trade of 1,200 shares at 1,000.5 yen."),
    ],
)
def test_a_trade_names_only_whom_the_viewer_knows(buy, sell, sentence):
    trade = Trade(buy, sell, Decimal("1000.50"), 1200, Method.ZARABA, Pricing.OLDER_LIMIT)
    assert WORDS.event(trade) == sentence


def test_a_refusal_says_what_would_be_accepted():
    market = Arrowhead(Setup(Rules.TODAY, Decimal(4000)))
    (refusal,) = market.apply(Order("me", Side.BUY, 100, 4001))
    assert WORDS.why(refusal) == (
        "Prices here move in steps of 5 yen. The nearest are 4,000 yen and 4,005 yen."
    )
