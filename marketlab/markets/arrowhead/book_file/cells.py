"""Reads one cell of a book: a size, a price or a side."""

import re
import unicodedata
from decimal import Decimal

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Side
from engines.prices import plain
from engines.scenario.fields import MAX_NUMBER
from marketlab.spreadsheets.sheets import Row
from marketlab.web.numbers import parse_number

_MARKET = re.compile(r"成り?行き?(注文)?|(at )?market( orders?| price)?|mkt|mo|市[价價]|시장가")
_SUMMARY = re.compile(r"(over|under|totals?|sum|spread|合計|計|合计|합계):?")
_NOTHING = re.compile(r"[-‐–—―−ー]*")
_TIME = re.compile(
    r".*\b\d\d?:\d\d\b.*|.*\dt\d\d:\d\d.*|\d{4}[-/]\d\d?[-/]\d\d?|\d\d?/\d\d?/\d{2,4}"
)
# What brokers put beside a quote: before the open, special, caution, sequential, last trade.
_MARK = r"[(\[]?(?:[前特注連寄引停現][売買]?|[*●○◎◆◇■□★☆↑↓・]|s[高安]?)[)\]]?"
_MARKED = re.compile(rf"(?:{_MARK}\s*){{0,2}}(.*?)(?:\s*{_MARK}){{0,2}}")
_SCALED = re.compile(r"(.*\d)\s*([百千万k])株?")
_SCALES = {"百": 100, "千": 1_000, "k": 1_000, "万": 10_000}
_SCIENTIFIC = re.compile(r"\d(\.\d{1,15})?e\+?\d{1,2}", re.ASCII)
_DECIMAL_COMMA = re.compile(r"(\d+|\d{1,3}([. ]\d{3})+),\d{1,2}")
_DOT_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_SIDES = {
    Side.SELL: re.compile(
        r"売|卖|賣|매도|sell|\bask|offer|supply|供給|verkauf|\bbrief|venta|vente|vend|прода"
    ),
    Side.BUY: re.compile(
        r"買|买|매수|buy|\bbid|\bdemand\b|需要|kauf|\bgeld|compra|achat|acquist|покуп"
    ),
}
_LONGEST = 200


def folded(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", cell[:_LONGEST]).casefold().split())


def side_in(text: str) -> Side | None:
    return next((side for side, words in _SIDES.items() if words.search(folded(text))), None)


def is_summary(row: Row) -> bool:
    return any(_SUMMARY.fullmatch(folded(cell)) for cell in row.cells)


def is_time(cell: str) -> bool:
    return bool(_TIME.fullmatch(folded(cell)))


def is_market(cell: str) -> bool:
    return bool(_MARKET.fullmatch(_unmarked(cell)))


def is_blank(cell: str) -> bool:
    return bool(_NOTHING.fullmatch(_unmarked(cell)))


def is_marked(cell: str) -> bool:
    return _unmarked(cell) != folded(cell) and "share" not in folded(cell)


def is_data(cell: str) -> bool:
    return value_of(cell) is not None or is_market(cell)


def value_of(cell: str) -> Decimal | None:
    text = _unmarked(cell).replace("'", "").replace("’", "").removeprefix("\\")  # ¥ in Shift_JIS
    scale = 1
    if scaled := _SCALED.fullmatch(text):
        text, scale = scaled[1], _SCALES[scaled[2]]
    if _DECIMAL_COMMA.fullmatch(text):
        text = text.replace(".", "").replace(",", ".")
    number = Decimal(plain(Decimal(text))) if _SCIENTIFIC.fullmatch(text) else parse_number(text)
    return None if number is None else number * scale


def read_size(cell: str, row: Row, multiplier: int) -> int:
    if is_blank(cell):
        return 0
    size = _number(cell, row, 1 if _SCALED.fullmatch(_unmarked(cell)) else multiplier)
    if size < 0 or size != int(size):
        raise InputError(
            _("Row %(row)s: “%(text)s” is not a whole number of shares."), row=row.number, text=cell
        )
    return int(size)


def read_price(cell: str, row: Row) -> Decimal | None:
    if not cell:
        raise InputError(
            _("Row %(row)s has no price. The columns are sell size, price and buy size."),
            row=row.number,
        )
    price = None if is_market(cell) else _number(cell, row, 1)
    if price is not None and price < 1:
        raise InputError(
            _("Row %(row)s: “%(text)s” is not a price of 1 yen or more."), row=row.number, text=cell
        )
    return price


def _number(cell: str, row: Row, multiplier: int) -> Decimal:
    if _DOT_OR_THOUSANDS.fullmatch(_unmarked(cell)):
        raise InputError(
            _("Row %(row)s: the dot in “%(text)s” could mark thousands or decimals. Leave it out."),
            row=row.number,
            text=cell,
        )
    if (number := value_of(cell)) is None:
        raise InputError(
            _("Row %(row)s: “%(text)s” is not a number. A price may also be “market” or 成行."),
            row=row.number,
            text=cell[:40],
        )
    if abs(number := number * multiplier) > MAX_NUMBER:
        raise InputError(
            _("Row %(row)s has a number above the limit of %(limit)s."),
            row=row.number,
            limit=f"{MAX_NUMBER:,}",
        )
    return number


def _unmarked(cell: str) -> str:
    text = re.sub(r"(?<=\d) ?shares?$", "", folded(cell))
    return found[1] if (found := _MARKED.fullmatch(text)) else text
