import io
import json
from decimal import Decimal

import openpyxl
import pytest
from django.core.management import CommandError, call_command

from engines import arrowhead as tse
from engines.errors import InputError
from engines.messages import Side
from marketlab.kit.books import BookChoices, Unclear
from marketlab.markets.arrowhead.book_file.reading import read_book
from marketlab.markets.arrowhead.book_file.scenario import scenario_from

BOOK = {("sell", None, 200), ("sell", 1001, 1500), ("buy", 1000, 300)}


def read(source, **choices):
    return read_book(source, BookChoices(**choices))


def book(source, **choices):
    return {(line.side, line.price, line.quantity) for line in read(source, **choices).lines}


def setup_of(text, rules=tse.Rules.TODAY, base_price=None, unit=None):
    return scenario_from(read(text).lines, rules, base_price, unit).setup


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
        "Sell;Price;Buy\n200;market;\n1\xa0500;1\xa0001,0;\n;1000;300",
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


DEEP = {("sell", 502, 4000), ("sell", 501, 2000), ("buy", 500, 6000), ("buy", 499, 5000)}
LADDER = "\n4000,502,\n2000,501,\n,500,6000\n,499,5000"
MIRRORED = "\n,502,4000\n,501,2000\n6000,500,\n5000,499,"
BESIDE = "\n6000,500,501,2000\n5000,499,502,4000"
THOUSANDS = "\n4,502,\n2,501,\n,500,6\n,499,5"
LEVELS = {"Sell1": (501, 2000), "Sell2": (502, 4000), "Buy1": (500, 6000), "Buy2": (499, 5000)}
KABU = {"BidPrice": 501.0, "BidQty": 2000.0, "AskPrice": 500.0, "MarketOrderBuyQty": 0.0} | {
    key: {"Price": float(price), "Qty": float(size)} for key, (price, size) in LEVELS.items()
}


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ("Demand,Price,Supply" + MIRRORED, ""),
        ("Kauf,Kurs,Verkauf" + MIRRORED, ""),
        (("매도잔량,호가,매수잔량" + LADDER).encode("cp949"), ""),
        (("卖量,价格,买量" + LADDER).encode("gb18030"), ""),
        ("Osto,Hinta,Myynti" + MIRRORED, "Buy size = 1: Osto"),
        ("Size,Price,Size" + MIRRORED, "Buy size = 1: Size"),
        ("Hinta,Osto,Myynti\n502,,4000\n501,,2000\n500,6000,\n499,5000,", "Price = 1: Hinta"),
        ("Bid Size,Bid,Ask,Ask Size" + BESIDE, ""),
        ("Qty,Bid,Offer,Qty" + BESIDE, ""),
        ("買数量,買気配,売気配,売数量" + BESIDE, ""),
        ("Bids,,Asks,\nSize,Price,Price,Size" + BESIDE, ""),
        ("Määrä,Osto,Myynti,Määrä" + BESIDE, "Buy size = 1: Määrä"),
        ("Bid,Size,Ask,Size\n500,6000,501,2000\n499,5000,502,4000", ""),
        (
            "Bid Orders,Bid Qty,Bid,Ask,Ask Qty\n3,6000,500,501,2000\n1,5000,499,502,4000",
            "1: Bid Or",
        ),
        (
            "bid_px_1,bid_sz_1,ask_px_1,ask_sz_1,bid_px_2,bid_sz_2,ask_px_2,ask_sz_2\n"
            "500,6000,501,2000,499,5000,502,4000",
            "",
        ),
        ("Side,Price,Size\nS,502,4000\nS,501,2000\nB,500,1000\nB,500,5000\nB,499,5000", "added"),
        ("数量,値段,売買\n4000,502,売\n2000,501,売\n6000,500,買\n5000,499,買", ""),
        ("sell,4000,502\nsell,2000,501\nbuy,6000,500\nbuy,5000,499", "Price = 3"),
        ("Asks\nPrice,Size\n502,4000\n501,2000\nBids\nPrice,Size\n500,6000\n499,5000", ""),
        ("売数量(千株),値段,買数量(千株)" + THOUSANDS, "by 1,000"),
        ("売数量,値段,買数量\n(千株),(円),(千株)" + THOUSANDS, "by 1,000"),
        ("Sell,Price,Buy" + THOUSANDS + "\n(unit: 1,000 shares)", "by 1,000"),
        ("Sell,Price,Buy" + LADDER.replace("000", "000 shares"), ""),
        ("売注文数,売数量,値段,買数量" + LADDER.replace("\n", "\n1,"), "1: 売注文数"),
        ("単位：千株\n売数量,値段,買数量" + THOUSANDS, "by 1,000"),
        ("Ask ('000),Price,Bid ('000)" + THOUSANDS, "by 1,000"),
        ("Sell,Price,Buy" + THOUSANDS + "\nSizes in thousands", "by 1,000"),
        ("Sell (100 shares),Price,Buy (100 shares)\n40,502,\n20,501,\n,500,60\n,499,50", "by 100"),
        ("売買単位 100株\n売数量,値段,買数量" + LADDER, "Row 1 is left out"),
        ("売\t値段\t買\n4K\t502\t\n特 2,000\t501\t\n\t500↑\t6000前\n\t499\t5千株", "marks"),
        ("売\t値段\t買\n4000\t502\t\n2000\t501\t\n500\t6000\n499\t5000", "right: 4, 5"),
        ("4000\t502\n2000\t501\n500\t6000\n499\t5000", "right: 3, 4"),
        ("Bid\tPrice\tAsk\n502\t4000\n501\t2000\n6000\t500\n5000\t499", "right: 2, 3"),
        (json.dumps(KABU), "BidPrice, BidQty, AskPrice"),
        ('{"data": {"bids": [["500", 6000], [499, 5e3]], "asks": [[501, 2000], [502, 4000]]}}', ""),
        (
            "<table><tr><th>売<th>値段<th>買<tr><td>4,000<td>502<td><tr><td>2000<td>501<td>"
            "<tr><td><td>500<td>6000<tr><td><td>499<td>5000</table>",
            "",
        ),
    ],
    ids=lambda value: ascii(value[:16]),
)
def test_any_layout_is_read_and_each_guess_is_said(source, said):
    found = read(source)
    notes = " ".join(found.guesses + found.left_out)
    assert book(source) == DEEP
    assert said in notes if said else not notes


@pytest.mark.parametrize(
    ("text", "cause", "choices"),
    [
        ("A,B,C\n,502,200\n500,500,\n1,503,", "which sizes buy", None),
        ("A,B,C\n300,502,200\n500,500,100", "which sizes buy", None),
        (MIRRORED, "which sizes buy", {"first_side": Side.BUY}),
        ("Sell (lots),Price,Buy (lots)" + THOUSANDS, "in lots", {"multiplier": 1000}),
        (
            "Sell,Ask,Price,Buy\n1,4000,502,\n1,2000,501,\n,,500,6000\n,,499,5000",
            "alike",
            {"columns": ("-", "sell", "price", "buy")},
        ),
        ("Time,Bid,Ask\n09:00,500,501\n09:01,499,502", "over time", None),
        ("0900,500,502\n0901,501,503", "over time", None),
        ("Time,Bid,Price,Ask\n09:00,500,501,502\n09:01,499,500,501", "over time", None),
        ("Bid,Price,Ask\n500,501,502\n499,500,501", "over time", None),
        ("t,Bid size,Bid,Ask,Ask size\n9:00,1,500,501,2\n9:01,3,499,502,4", "over time", None),
    ],
)
def test_what_is_unclear_is_asked_and_can_be_answered(text, cause, choices):
    with pytest.raises(Unclear, match=cause):
        read(text)
    if choices:
        assert book(text, **choices) == DEEP


def test_headings_that_look_reversed_are_queried_and_can_be_overruled():
    text = "Bid,Price,Ask" + LADDER
    assert "right way round" in read(text).guesses[0]
    assert book(text, first_side=Side.SELL) == DEEP


def test_prices_far_apart_are_queried():
    assert "from 200 to 500" in read("Buy,Price,Sell\n502,200\n500,500,").guesses[0]


def test_the_sheet_with_a_book_is_found():
    workbook, file = openpyxl.Workbook(), io.BytesIO()
    workbook.active.append(["Saved from my broker"])
    sheet = workbook.create_sheet("Board")
    for line in ("Sell,Price,Buy" + LADDER).splitlines():
        sheet.append(line.split(","))
    workbook.save(file)
    assert book(file.getvalue()) == DEEP
    assert "left out: 1: Sheet" in read(file.getvalue()).guesses[0]


def test_the_command_prints_json_that_it_reads_back_or_exits_with_2(tmp_path, capsys):
    (path := tmp_path / "book.csv").write_text("Sell,Price,Buy\n200,market,\n,500.5,100")
    call_command("book", path, "--json")
    printed = capsys.readouterr().out
    assert json.loads(printed)["orders"] == [
        {"side": "sell", "quantity": 200, "price": None},
        {"side": "buy", "quantity": 100, "price": 500.5},
    ]
    assert book(printed) == book(path.read_text())
    path.write_text(MIRRORED)
    with pytest.raises(CommandError, match="--first") as refusal:
        call_command("book", path)
    assert refusal.value.returncode == 2


def test_the_set_up_follows_from_the_book():
    today, small = tse.Rules.TODAY, tse.Ticks.SMALL
    assert setup_of("300,502,\n,500,100") == tse.Setup(
        today, Decimal(500), 100, phase=tse.Start.CONTINUOUS
    )
    assert setup_of("3,500.1,\n,500.1,1") == tse.Setup(today, Decimal("500.1"), 1, small)


def test_an_order_that_the_exchange_would_refuse_names_its_row():
    with pytest.raises(InputError, match=r"Row 2 is refused. .* 2,000 yen and 2,005 yen"):
        setup_of(",2000,100\n100,2001,", tse.Rules.BEFORE_ARROWHEAD)
