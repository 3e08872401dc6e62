from decimal import Decimal

import pytest

from marketlab.web.numbers import parse_number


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
    ],
)
def test_numbers_are_read_as_people_type_them(typed, number):
    assert parse_number(typed) == Decimal(number)


@pytest.mark.parametrize("typed", ["", "ten", "1,5", "0,375", "1/0", "NaN", "1e9", "9" * 31, "1 2"])
def test_anything_unclear_is_not_guessed(typed):
    assert parse_number(typed) is None
