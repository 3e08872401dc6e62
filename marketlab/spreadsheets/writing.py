"""Writes tables as CSV and xlsx files in which text stays text."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, Final, NamedTuple

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from engines.prices import plain

Value = str | int | float | Decimal | None

CONTENT_TYPES: Final = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "txt": "text/plain; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_FORMULA_SIGNS: Final = ("=", "+", "-", "@")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Spreadsheets read _x003D_ as "=", unless its first underscore is itself written in that way.
_STARTS_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_NOT_IN_A_TAB = re.compile(r"[\\/*?:\[\]]")
_MAX_TAB_LENGTH: Final = 31
_MIN_COLUMN_WIDTH: Final = 12


class Sheet(NamedTuple):
    headings: Sequence[str]
    rows: Iterable[Sequence[Value]]
    """Read once, so a generator will do. Give numbers as numbers, or they are written as text."""


def write_csv(sheet: Sheet) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel reads it in the local code page."""
    file = io.BytesIO()
    with io.TextIOWrapper(file, "utf-8-sig", errors="replace", newline="") as text:
        writer = csv.writer(text)
        writer.writerow(map(_csv_value, sheet.headings))
        writer.writerows(map(_csv_value, row) for row in sheet.rows)
        text.flush()
        return file.getvalue()


def write_xlsx(sheets: Mapping[str, Sheet]) -> bytes:
    """A workbook with a tab for each sheet, by its title."""
    workbook = Workbook(write_only=True)
    for title, sheet in sheets.items():
        tab = workbook.create_sheet(_NOT_IN_A_TAB.sub(" ", title)[:_MAX_TAB_LENGTH])
        tab.freeze_panes = "A2"
        headings = [_text_cell(tab, heading) for heading in sheet.headings]
        for column, cell in enumerate(headings, start=1):
            cell.font = Font(bold=True)
            width = max(len(cell.value) + 3, _MIN_COLUMN_WIDTH)
            tab.column_dimensions[get_column_letter(column)].width = width
        tab.append(headings)
        for row in sheet.rows:
            tab.append([_text_cell(tab, v) if v and isinstance(v, str) else v for v in row])
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def download(content: bytes, file_name: str) -> HttpResponse:
    """A file to be saved. Its name ends in a key of `CONTENT_TYPES`."""
    disposition = content_disposition_header(True, file_name)
    content_type = CONTENT_TYPES[file_name.rpartition(".")[2]]
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


def _csv_value(value: Value) -> Value:
    if isinstance(value, Decimal):
        return plain(value)
    if not isinstance(value, str):
        return value
    # Excel in Japanese also starts a formula at a full-width sign.
    start = unicodedata.normalize("NFKC", value.lstrip()[:1])
    return f"'{value}" if start in _FORMULA_SIGNS else value


def _text_cell(tab: Any, text: str) -> Any:
    cell = WriteOnlyCell(tab, _STARTS_AN_ESCAPE.sub("_x005F_", _NOT_IN_XML.sub("\ufffd", text)))
    cell.data_type = "s"  # openpyxl takes "=…" for a formula, and "#N/A" for an error
    return cell
