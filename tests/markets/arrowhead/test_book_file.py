from decimal import Decimal

import pytest

from engines import arrowhead as tse
from engines.errors import InputError
from marketlab.markets.arrowhead.book_file import read_book, scenario_from
from marketlab.spreadsheets.reading import read_rows

BOOK = {("sell", None, 200), ("sell", 1001, 1500), ("buy", 1000, 300)}


def book(source):
    return {(line.side, line.price, line.quantity) for line in read_book(read_rows(source))}


def setup_of(text, rules=tse.Rules.TODAY, base_price=None, unit=None):
    return scenario_from(read_book(read_rows(text)), rules, base_price, unit).setup


@pytest.mark.parametrize(
    "source",
    [
        "200,market,\n1500,1001,\n,1000,300",
        "2.00E+02,market,\n1.5E+03,1.001E+03,\n,1000,300",
        "My book\n\n200\tMKT\t-\n1,500\t¥1,001\t0\n\n\t1,000\t300\n",
        ",,200,market\n,,1500,1001\n,,,1000,300",
        "Buy size;Price;Sell size\n;market;200\n;1.001,0;1 500\n300;1000,00;\n300;Total;1700",
        "7203 板\n累計,売数量,値段,買数量,累計\n,２００,成行,,\n,900,OVER,,\n"
        '1700,"1,500",１００１,,\n,,1000円,300株,300\n,,UNDER,800,\n'.encode("cp932"),
        "売気配株数\t気配値\t買気配株数\n200\t成行\t\n1500\t1001\t\n\t1000\t300".encode("utf-16"),
        "Sell orders,Price,Buy orders\n200,market,\n1500,1001,\n,1000,300",
        "Sells,Price,Buys\n200,market,\n1500,1001,\n,1000,300\nSource: my notes",
        "Saved,2024\nSell,Price,Buy\n200,market,\n1500,1001,\n,1000,300",
    ],
)
def test_a_book_is_read_as_people_save_it(source):
    assert book(source) == BOOK


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "No order with a price"),
        ("100 101 200", "The columns are sell size, price and buy size"),
        ("ten,market,\n1,101,", "Row 1: “ten” is not a number"),
        ("100,101,\n,100,2,000", "Row 2 has too many columns"),
        ("1,000,101", "Row 1: “000” is not a price"),
        ("1.500;101;", "Row 1: the dot in “1.500”"),
        ("100,101,\n\nten,100,", "Row 3: “ten” is not a number"),
        ("100,101,\nten,one,", "Row 2: “ten” is not a number"),
        ("Sell size,Buy size\n200,400", "Row 1 lacks a heading"),
        ("1\t102\n1\t101\n,100,5", "Row 3: “,100,5” is not a number"),
        ("9e+20,101,", "above the limit"),
        ("1.5,101,", "not a whole number"),
        ("-100,101,", "not a whole number"),
        ("100,101,\n,,200", "Row 2 has no price"),
        ("sell,price,buy\n100,101,\n200,,", "Row 3 has no price"),
        ("100,101,\n200,101,", "Row 2 repeats the price of row 1"),
        ("sell,ask,price,buy\n1,1,100,", "two headings alike"),
        ("".join(f"1,{1000 + n},\n" for n in range(501)), "up to 500 prices"),
    ],
    ids=lambda text: text[:24],
)
def test_what_could_be_misread_is_refused_by_row(text, cause):
    with pytest.raises(InputError, match=cause):
        book(text)


def test_the_set_up_follows_from_the_book():
    today, small = tse.Rules.TODAY, tse.Ticks.SMALL
    assert setup_of("300,502,\n,500,100") == tse.Setup(
        today, Decimal(500), 100, phase=tse.Start.CONTINUOUS
    )
    assert setup_of("3,500.1,\n,500.1,1") == tse.Setup(today, Decimal("500.1"), 1, small)


def test_an_order_that_the_exchange_would_refuse_names_its_row():
    with pytest.raises(InputError, match=r"Row 2 is refused. .* 2,000 yen and 2,005 yen"):
        setup_of(",2000,100\n100,2001,", tse.Rules.BEFORE_ARROWHEAD)
