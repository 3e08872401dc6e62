"""Turns an uploaded or pasted table into rows of text, whatever program saved it."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, time
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.prices import plain

MAX_BYTES = 1_000_000
MAX_UNPACKED_BYTES = 10_000_000
MAX_ROWS = 5_000
MAX_COLUMNS = 100

_SHEET_ROWS = 2**20  # the most that a sheet can have, though a damaged one may claim more
_DELIMITERS = "\t;,|"  # the earlier, the less likely to be part of a cell
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # first, since it begins with the mark of UTF-16
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\x1a"))
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?\r?\n', re.IGNORECASE)
_FORCED_TEXT = re.compile(r'="(.*)"')  # how exports keep Excel from dropping leading zeros
_JAPANESE = re.compile(r"[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]|[\uff66-\uff9f]{2}")
_NOT_ASCII = re.compile(r"([A-Za-z]?)([^\x00-\x7f]+)(?=([A-Za-z]?))")


class Row(NamedTuple):
    number: int
    """As a spreadsheet counts it: from 1, blank rows included."""
    cells: tuple[str, ...]
    """Trimmed, and without the empty ones at the end."""

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


def read_rows(source: bytes | str) -> list[Row]:
    """The rows that hold anything; of a workbook, those of the first visible sheet that has any.

    Raises `InputError` for what is too large or is not a table.
    """
    if len(source) > MAX_BYTES:
        raise InputError(_("A table may be up to %(limit)s MB."), limit=MAX_BYTES // 10**6)
    if isinstance(source, str):
        return _text_rows(source)
    if source.startswith(b"PK\x03\x04"):
        return _workbook_rows(source)
    if source.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            _("This workbook is an old .xls or has a password. Save it as plain xlsx or CSV.")
        )
    return _text_rows(_decode(source))


def _kept(records: Iterable[Iterable[str]]) -> list[Row]:
    rows = []
    for number, record in enumerate(records, 1):
        cells = [cell.translate(_INVISIBLE).strip() for cell in record]
        while cells and not cells[-1]:
            cells.pop()
        if cells and (number > MAX_ROWS or len(cells) > MAX_COLUMNS):
            raise _too_many_cells()
        if cells:
            rows.append(Row(number, tuple(cells)))
    return rows


def _decode(data: bytes) -> str:
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not marked and 10 * data.count(0) > len(data):  # UTF-16 has a zero per ASCII character
        marked = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    for encoding in marked or ("utf-8", "cp932", "cp1252"):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding != "cp932" or _reads_as_japanese(text):
            return text
    raise _not_a_table()


def _reads_as_japanese(text: str) -> bool:
    """Western text often decodes as Shift_JIS too, but gives stray kanji inside Latin words."""
    votes = [
        bool(_JAPANESE.search(run)) and (len(run) > 2 or not (before or after))
        for before, run, after in _NOT_ASCII.findall(text)
    ]
    return 2 * sum(votes) >= len(votes)


def _text_rows(text: str) -> list[Row]:
    text = text.translate(_INVISIBLE)
    if control := _CONTROL.search(text):
        raise InputError(
            _("Line %(line)s holds a code that is not text. Save the table as CSV or xlsx."),
            line=text.count("\n", 0, control.start()) + 1,
        )
    if declared := _DECLARED_DELIMITER.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = _delimiter_of(text)
    number = 1
    records = []
    try:
        for record in _records(text, delimiter, strict=True):
            records.append([_FORCED_TEXT.sub(r"\1", c) if c[:1] == "=" else c for c in record])
            number += 1
    except (csv.Error, ValueError):
        raise InputError(
            _("Row %(row)s has a quotation mark out of place, or a very long cell."), row=number
        ) from None
    return _kept(records)


def _records(text: str, delimiter: str, *, strict: bool) -> Iterator[list[str]]:
    if strict:  # strict parsing would refuse a space after a closing quote
        text = re.sub(rf'" +(?={re.escape(delimiter)}|\r|\n|$)', '"', text)
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _delimiter_of(text: str) -> str:
    """Of the delimiters that split most rows: a tab, or else one that gives every row the same
    number of cells, or else the first."""
    widths = {each: _widths(text, each) for each in _DELIMITERS}
    rows_split = {each: sum(width > 1 for width in widths[each]) for each in _DELIMITERS}
    likely = [each for each in _DELIMITERS if 2 * rows_split[each] > max(rows_split.values())]
    even = [each for each in likely if each == "\t" or len(set(widths[each])) == 1]
    return (even or likely or [","])[0]


def _widths(text: str, delimiter: str) -> list[int]:
    try:
        return [len(row) for row in islice(_records(text, delimiter, strict=False), 200) if row]
    except csv.Error:
        return []


def _workbook_rows(data: bytes) -> list[Row]:
    import openpyxl  # slow to import, and most processes never read a workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more than a member declares, so the declared sizes bound it.
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    _("This workbook unpacks to more than %(limit)s MB. Save it as CSV."),
                    limit=MAX_UNPACKED_BYTES // 10**6,
                )
        with warnings.catch_warnings(action="ignore"):  # openpyxl warns of features that it skips
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs misstate them
                texts = _sheet_texts(islice(sheet.iter_rows(), _SHEET_ROWS))
                if sheet.sheet_state == "visible" and (rows := _kept(texts)):
                    return rows
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail in any of openpyxl's parsers
        raise _not_a_table() from error
    return []


def _sheet_texts(rows: Iterable[Sequence[Any]]) -> Iterator[Iterable[str]]:
    """One styled cell in the last column pads its row to thousands, so the empty ones count too."""
    cells_read = 0
    for row in rows:
        cells_read += len(row)
        if cells_read > MAX_ROWS * MAX_COLUMNS:
            raise _too_many_cells()
        yield map(_shown, row)


def _shown(cell: Any) -> str:
    match value := cell.value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case int() | float():
            digits = plain(Decimal(f"{value:.15g}"))  # a spreadsheet keeps 15 digits
            pattern = cell.number_format or ""
            return digits.zfill(len(pattern)) if set(pattern) == {"0"} else digits
        case datetime() if value.time() == time():
            return value.date().isoformat()
    return str(value)


def _not_a_table() -> InputError:
    return InputError(_("This file cannot be read as a table. Save it as CSV (UTF-8) or xlsx."))


def _too_many_cells() -> InputError:
    return InputError(
        _("A table may have up to %(rows)s rows and %(columns)s columns."),
        rows=f"{MAX_ROWS:,}",
        columns=MAX_COLUMNS,
    )
