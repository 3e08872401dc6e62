from decimal import Decimal

import pytest
from django.utils import translation

from marketlab.kit.money import DOLLARS, YEN, YEN_IN_WORDS, money, per_share


@pytest.mark.parametrize(
    ("amount", "currency", "options", "written"),
    [
        ("-50", DOLLARS, {}, "−$50"),
        ("-50.00", DOLLARS, {"is_padded": True}, "−$50.00"),
        ("1250.5", DOLLARS, {}, "$1,250.50"),
        ("1E+3", DOLLARS, {}, "$1,000"),
        ("0.125", DOLLARS, {}, "$0.13"),
        ("-0.125", DOLLARS, {}, "−$0.13"),
        ("0.005", DOLLARS, {"places": 4}, "$0.005"),
        ("0.5", DOLLARS, {"places": 4}, "$0.50"),
        ("19.5", DOLLARS, {"places": 0}, "$20"),
        ("-0.004", YEN, {}, "¥0"),
        ("0.004", YEN, {"is_signed": True}, "¥0"),
        ("3", YEN, {"is_signed": True}, "+¥3"),
        ("100.50", YEN_IN_WORDS, {}, "100.5 yen"),
        ("-2000", YEN_IN_WORDS, {}, "−2,000 yen"),
    ],
)
def test_money_is_written(amount, currency, options, written):
    assert money(Decimal(amount), currency, **options) == written


def test_a_whole_price_keeps_its_cents_but_not_its_sen():
    assert (per_share(20, DOLLARS), per_share(150, YEN)) == ("$20.00", "¥150")


def test_words_are_in_the_readers_language():
    with translation.override("ja"):
        assert money(2000, YEN_IN_WORDS) == "2,000円"
