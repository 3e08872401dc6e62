"""Reads xlsx, xls and ods workbooks. Their libraries load late: most processes need none."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from decimal import Decimal
from itertools import repeat
from typing import Any
from xml.etree.ElementTree import Element

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.prices import plain
from marketlab.spreadsheets.sheets import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
    Collector,
    Sheet,
    not_a_table,
    too_many_cells,
)

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
WORKBOOK_MARKS = (_ZIP, _COMPOUND_FILE)

_ODF = "{urn:oasis:names:tc:opendocument:xmlns:%s:1.0}"
_OFFICE, _STYLE, _TABLE, _TEXT = (_ODF % each for each in ("office", "style", "table", "text"))


def read_workbook(data: bytes) -> list[Sheet]:
    found = Collector()
    try:
        if data.startswith(_COMPOUND_FILE):
            _read_xls(data, found)
        else:
            _read_archive(data, found)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail in any of a library's parsers
        raise not_a_table() from error
    return found.sheets


def _read_archive(data: bytes, found: Collector) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than a member declares, so the declared sizes bound it.
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                _("This workbook unpacks to more than %(limit)s MB. Save it as CSV."),
                limit=MAX_UNPACKED_BYTES // 10**6,
            )
        if "content.xml" in archive.namelist():
            _read_ods(archive.read("content.xml"), found)
        else:
            _read_xlsx(data, found)


def _read_xlsx(data: bytes, found: Collector) -> None:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # openpyxl warns of features that it skips
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs misstate them
            records = (
                [_shown(cell.value, cell.number_format or "") for cell in row]
                for row in sheet.iter_rows()
            )
            found.add(sheet.title, records, is_hidden=sheet.sheet_state != "visible")


def _read_xls(data: bytes, found: Collector) -> None:
    import xlrd

    locked = InputError(_("This workbook has a password. Save a copy without one."))
    if "EncryptedPackage".encode("utf-16-le") in data:  # how Excel wraps a locked xlsx
        raise locked
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except xlrd.XLRDError as error:
        raise (locked if "encrypted" in str(error) else not_a_table()) from error

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE and cell.value >= 0:
            return _shown(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return _shown(bool(cell.value))
        if cell.ctype == xlrd.XL_CELL_ERROR:  # its value is a code, which would pass for a number
            return str(xlrd.error_text_from_code[cell.value])
        pattern = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _shown(cell.value, pattern.format_str if pattern else "")

    for at in range(book.nsheets):
        sheet = book.sheet_by_index(at)
        records = ([text(cell) for cell in row] for row in sheet.get_rows())
        found.add(sheet.name, records, is_hidden=bool(sheet.visibility))
        book.unload_sheet(at)


def _read_ods(content: bytes, found: Collector) -> None:
    """Read as XML, to keep the zeros that a cell shows and to bound repeated rows and cells."""
    from defusedxml.ElementTree import fromstring

    root = fromstring(content)
    hidden = {
        style.get(f"{_STYLE}name")
        for style in root.iter(f"{_STYLE}style")
        if any(each.get(f"{_TABLE}display") == "false" for each in style)
    }
    for table in root.iterfind(f"{_OFFICE}body/*/{_TABLE}table"):
        is_hidden = table.get(f"{_TABLE}style-name") in hidden
        found.add(table.get(f"{_TABLE}name", ""), _ods_records(table), is_hidden=is_hidden)


def _ods_records(table: Element) -> Iterator[list[str]]:
    blank_rows = 0  # a sheet may end in a million of them
    for row in table.iter(f"{_TABLE}table-row"):
        cells: list[str] = []
        for cell in row:
            times = min(int(cell.get(f"{_TABLE}number-columns-repeated", 1)), MAX_COLUMNS + 1)
            if (text := _ods_text(cell)) or len(cells) <= MAX_COLUMNS:
                cells += [text] * times
            if len(cells) > MAX_CELLS:
                raise too_many_cells()
        times = min(int(row.get(f"{_TABLE}number-rows-repeated", 1)), MAX_ROWS + 1)
        if any(cells):
            yield from repeat([], blank_rows)
            yield from repeat(cells, times)
        blank_rows = 0 if any(cells) else blank_rows + times


def _ods_text(cell: Element) -> str:
    for name in ("s", "tab", "line-break"):
        for gap in cell.iter(_TEXT + name):
            gap.text = " "
    shown = " ".join("".join(line.itertext()) for line in cell.iterfind(f"{_TEXT}p"))
    if (value := cell.get(f"{_OFFICE}value")) is None:
        return shown
    digits = _shown(float(value))
    return shown if shown.lstrip("0") == digits else digits


def _shown(value: object, pattern: str = "") -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case int() | float():
            digits = plain(Decimal(f"{value:.15g}"))  # a spreadsheet keeps 15 digits
            return digits.zfill(len(pattern)) if set(pattern) == {"0"} else digits
        case datetime() if value.time() == time():
            return value.date().isoformat()
    return str(value)
