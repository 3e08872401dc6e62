import json
from decimal import Decimal

import pytest
from django.forms import ValidationError

from engines.arrowhead import Order
from engines.errors import InputError
from marketlab.rooms.live.state.commands import read_command
from marketlab.web.forms import AmountField, NumberField, WholeNumberField
from marketlab.web.numbers import DECIMALS, THOUSANDS, parse_number, read_number


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("50 3/8", "50.375"),
        ("50-3/8", "50.375"),
        ("50⅜", "50.375"),
        ("3/8", "0.375"),
        ("$50.375", "50.375"),
        (" 10,000 ", "10000"),
        ("10 000", "10000"),
        ("１００", "100"),
        ("￥１，０００．５", "1000.5"),
        ("104円", "104"),
        ("−$2", "-2"),
        ("+0.05", "0.05"),
        (".5", "0.5"),
        ("20,06", "20.06"),
        ("0,375", "0.375"),
        ("1.234,5", "1234.5"),
        ("1.000.000", "1000000"),
        ("1'000", "1000"),
        ("２０。５", "20.5"),
        ("$-2", "-2"),
    ],
)
def test_numbers_are_read_as_people_type_them(typed, number):
    assert parse_number(typed) == Decimal(number)


@pytest.mark.parametrize(
    "typed", ["", "ten", "1,2,3", "1.5,2", "1/0", "NaN", "1e9", "9" * 31, "1 2"]
)
def test_anything_unclear_is_not_guessed(typed):
    assert parse_number(typed) is None


@pytest.mark.parametrize("dash", "-‐‑‒–—―−ー－ｰ﹣")
def test_every_dash_is_a_minus(dash):
    assert parse_number(f"{dash}２") == -2


@pytest.mark.parametrize(
    ("typed", "near", "readings", "retyped"),
    [
        ("30,375", DECIMALS, "30375 or 30.375", "30.375"),
        ("25.000", THOUSANDS, "25000 or 25.", "25"),
        ("−＄１．１２５", Decimal(-900), "-1125 or -1.125", "-1.125"),
    ],
)
def test_an_ambiguous_number_is_asked_again_in_a_form_that_is_then_read(
    typed, near, readings, retyped
):
    with pytest.raises(InputError, match=readings) as raised:
        read_number(typed, near)
    assert read_number(raised.value.facts["clear"], near) == Decimal(retyped)


def test_the_sites_own_way_of_writing_is_not_questioned():
    assert read_number("10,000", THOUSANDS) == 10_000
    assert read_number("50.375", DECIMALS) == Decimal("50.375")


@pytest.mark.parametrize(
    ("field", "typed"),
    [(NumberField, "30,375"), (WholeNumberField, "25.000"), (AmountField, "2.500")],
)
def test_a_sandbox_field_does_not_guess(field, typed):
    with pytest.raises(ValidationError, match="could mean"):
        field().clean(typed)


def test_a_live_order_does_not_guess():
    def order(quantity, price):
        step = {"do": "order", "side": "buy", "quantity": quantity, "price": price}
        return read_command(json.dumps(step).encode(), {"order": Order}, is_typed=True)

    read = order("1,500", "20,06")
    assert (read.quantity, read.price) == (1500, Decimal("20.06"))
    for unclear in [("25.000", "20"), ("100", "30,375")]:
        with pytest.raises(InputError, match="could mean"):
            order(*unclear)


def test_a_program_is_never_asked_again():
    step = {"do": "order", "side": "buy", "quantity": "1.000", "price": "4,000"}
    order = read_command(json.dumps(step).encode(), {"order": Order})
    assert (order.quantity, order.price) == (1, 4000)
