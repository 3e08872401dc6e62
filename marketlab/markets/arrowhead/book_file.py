"""Reads a book from a spreadsheet's rows: sell size, price, buy size."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from itertools import takewhile
from typing import NamedTuple

from django.utils.translation import gettext

from engines import arrowhead as tse
from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Refused, Side
from engines.prices import plain
from engines.scenario import Scenario
from engines.scenario.fields import MAX_NUMBER
from marketlab.markets.arrowhead.figures import figure
from marketlab.markets.arrowhead.words import Words
from marketlab.spreadsheets.reading import Row
from marketlab.web.numbers import parse_number

MAX_PRICES = 500
USUAL_UNIT = 100

_MARKET = re.compile(r"成り?行き?(注文)?|market( orders?)?|mkt|mo")
_SUMMARY = re.compile(r"(over|under|totals?|sum|合計|計):?")
_NOTHING = re.compile(r"[-‐–—―−ー]*")
_HEADINGS = {
    "ignored": re.compile(r"累計|件数|cum|total|count|\borders$"),
    "sell": re.compile(r"売|sell|ask|offer"),
    "buy": re.compile(r"買|buy|bid"),
    "price": re.compile(r"値|価格|株価|気配|price|yen"),
}
_STARTS_LIKE_A_ROW = re.compile(r"[\d,;|]")
_SCIENTIFIC = re.compile(r"\d(\.\d{1,15})?e\+?\d{1,2}", re.ASCII)
_DECIMAL_COMMA = re.compile(r"(\d+|\d{1,3}(\.\d{3})+),\d{1,2}")
_DOT_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


class Columns(NamedTuple):
    sell: int
    price: int
    buy: int
    width: int


class Line(NamedTuple):
    """The shares on one side at one price, which is None for market orders."""

    row: int
    side: Side
    price: Decimal | None
    quantity: int


def read_book(rows: Sequence[Row]) -> list[Line]:
    """Raises `InputError`, naming the row, for anything that could be misread."""
    columns, body = _find_table(rows)
    lines: list[Line] = []
    first_rows: dict[tuple[Side, Decimal | None], int] = {}
    for row in body:
        for line in _read_row(row, columns):
            first = first_rows.setdefault((line.side, line.price), row.number)
            if first != row.number:
                raise InputError(
                    _("Row %(row)s repeats the price of row %(first)s. Give each price once."),
                    row=row.number,
                    first=first,
                )
            lines.append(line)
    if not any(line.price for line in lines):
        raise InputError(
            _(
                "No order with a price was found. Give three columns, parted by tabs, commas or "
                "semicolons: sell size, price, buy size."
            )
        )
    if len({line.price for line in lines}) > MAX_PRICES:
        raise InputError(_("A book may have up to %(limit)s prices."), limit=MAX_PRICES)
    return lines


def scenario_from(
    lines: Sequence[Line], rules: tse.Rules, base_price: Decimal | None, unit: int | None
) -> Scenario:
    """A book that could trade as it stands starts before the open, and any other in session."""
    bids, offers = (
        [line.price for line in lines if line.side is side and line.price] for side in Side
    )
    best = [max(bids or offers) if bids else min(offers), min(offers) if offers else max(bids)]
    is_crossed = bool(bids and offers) and best[0] >= best[1]
    waits = is_crossed or any(line.price is None for line in lines)
    prices = sorted(bids + offers)
    if base_price is None:
        base_price = min(prices, key=lambda price: abs(2 * price - sum(best)))
    if unit is None:
        unit = 1 if any(line.quantity % USUAL_UNIT for line in lines) else USUAL_UNIT
    standard = tse.Arrowhead(tse.Setup(rules, base_price)).grid
    is_fine = rules is tse.Rules.TODAY and any(
        int(price * tse.TENTHS_PER_YEN) not in standard for price in prices
    )
    setup = tse.Setup(
        rules,
        base_price,
        unit,
        tse.Ticks.SMALL if is_fine else tse.Ticks.STANDARD,
        tse.Start.PREOPEN if waits else tse.Start.CONTINUOUS,
    )
    market = tse.Arrowhead(setup)
    orders = [tse.Order(_name(line), line.side, line.quantity, line.price) for line in lines]
    for line, order in zip(lines, orders, strict=True):
        if isinstance(refusal := market.check(order), Refused):
            reason = Words(setup).why(refusal)
            raise InputError(_("Row %(row)s is refused. %(reason)s"), row=line.row, reason=reason)
    return Scenario(tse.Arrowhead.name, setup, tuple(orders))


def _name(line: Line) -> str:
    if line.price is None:
        return gettext("Market buyer") if line.side is Side.BUY else gettext("Market seller")
    name = gettext("Buyer %(price)s") if line.side is Side.BUY else gettext("Seller %(price)s")
    return name % {"price": figure(line.price)}


def _find_table(rows: Sequence[Row]) -> tuple[Columns, Sequence[Row]]:
    for at, row in enumerate(rows):
        if columns := _headed(row):
            return columns, [later for later in rows[at + 1 :] if later.cells != row.cells]
    titles = list(takewhile(lambda row: not any(map(_is_data, row.cells)), rows))
    if titles and len(set(_headings(titles[-1])) - {None, "ignored"}) > 1:
        raise InputError(
            _("Row %(row)s lacks a heading. Name three columns: sell size, price and buy size."),
            row=titles[-1].number,
        )
    body = rows[len(titles) :]
    if not body:
        return Columns(0, 1, 2, 3), []
    indent = min(next(at for at, cell in enumerate(row.cells) if cell) for row in body)
    first = min(indent, max(max(len(row.cells) for row in body) - 3, 0))
    return Columns(first, first + 1, first + 2, first + 3), body


def _headings(row: Row) -> list[str | None]:
    return [
        next((kind for kind, words in _HEADINGS.items() if words.search(_folded(cell))), None)
        for cell in row.cells
    ]


def _headed(row: Row) -> Columns | None:
    kinds = _headings(row)
    if not all(kind in kinds for kind in ("sell", "price", "buy")):
        return None
    if any(kinds.count(kind) > 1 for kind in ("sell", "price", "buy")):
        raise InputError(
            _("Row %(row)s has two headings alike. Keep one sell size, price and buy size."),
            row=row.number,
        )
    return Columns(kinds.index("sell"), kinds.index("price"), kinds.index("buy"), len(kinds))


def _read_row(row: Row, columns: Columns) -> list[Line]:
    sell, price, buy = (row.cell(at) for at in columns[:3])
    is_note = len(row.cells) == 1 and not _STARTS_LIKE_A_ROW.match(row.cells[0])
    if is_note or any(_SUMMARY.fullmatch(_folded(cell)) for cell in row.cells):
        return []
    if len(row.cells) > columns.width:
        raise InputError(
            _(
                "Row %(row)s has too many columns. Keep sell size, price and buy size, and put "
                'quotes round a number with a comma in it: "1,000".'
            ),
            row=row.number,
        )
    sizes = {Side.SELL: _size(sell, row), Side.BUY: _size(buy, row)}
    if not any(sizes.values()):
        return []
    if not price:
        raise InputError(
            _("Row %(row)s has no price. The columns are sell size, price and buy size."),
            row=row.number,
        )
    limit = None if _MARKET.fullmatch(_folded(price)) else _number(price, row)
    if limit is not None and limit < 1:
        raise InputError(
            _("Row %(row)s: “%(text)s” is not a price of 1 yen or more."),
            row=row.number,
            text=price,
        )
    return [Line(row.number, side, limit, size) for side, size in sizes.items() if size]


def _size(cell: str, row: Row) -> int:
    if _NOTHING.fullmatch(_folded(cell)):
        return 0
    size = _number(cell, row)
    if size < 0 or size != int(size):
        raise InputError(
            _("Row %(row)s: “%(text)s” is not a whole number of shares."), row=row.number, text=cell
        )
    return int(size)


def _number(cell: str, row: Row) -> Decimal:
    text = _folded(cell).replace("'", "").replace("’", "").removeprefix("\\")  # ¥ in Shift_JIS
    if _DOT_OR_THOUSANDS.fullmatch(text):
        raise InputError(
            _("Row %(row)s: the dot in “%(text)s” could mark thousands or decimals. Leave it out."),
            row=row.number,
            text=cell,
        )
    if _DECIMAL_COMMA.fullmatch(text):
        text = text.replace(".", "").replace(",", ".")
    number = Decimal(plain(Decimal(text))) if _SCIENTIFIC.fullmatch(text) else parse_number(text)
    if number is None:
        raise InputError(
            _("Row %(row)s: “%(text)s” is not a number. A price may also be “market” or 成行."),
            row=row.number,
            text=cell[:40],
        )
    if abs(number) > MAX_NUMBER:
        raise InputError(
            _("Row %(row)s has a number above the limit of %(limit)s."),
            row=row.number,
            limit=f"{MAX_NUMBER:,}",
        )
    return number


def _is_data(cell: str) -> bool:
    forms = (_MARKET, _SCIENTIFIC, _DECIMAL_COMMA)
    return parse_number(cell) is not None or any(form.fullmatch(_folded(cell)) for form in forms)


def _folded(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).casefold()
