"""What every kind of file is read into, and the limits on it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils.translation import gettext

from engines.errors import InputError
from engines.errors import gettext_noop as _

MAX_BYTES = 1_000_000
MAX_UNPACKED_BYTES = 10_000_000
MAX_SHEETS = 50
MAX_ROWS = 5_000
MAX_COLUMNS = 100
MAX_CELLS = 1_000_000
"""In all the sheets of a file, empty cells included."""
MAX_CHARACTERS = 10_000_000
"""In all the cells of a file. A workbook can repeat one long text at no cost in size."""

INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\x1a"))


class Row(NamedTuple):
    number: int
    """As a spreadsheet counts it: from 1, blank rows included."""
    cells: tuple[str, ...]
    """Trimmed, and without the empty ones at the end."""

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """A sheet of a workbook, a table of a web page, or the whole of a text file."""

    name: str
    rows: list[Row]
    """Those that hold anything."""
    is_hidden: bool = False
    is_too_large: bool = False
    """Its rows were not kept. The file's other sheets can still be used."""
    tabbed_widths: Mapping[int, int] = field(default_factory=dict)
    """Of tab-separated text: how many cells each row had, empty ones included."""


class Collector:
    """Gathers the sheets of one file, within the limits."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self._cells = self._characters = 0

    def add(self, name: str, records: Iterable[Sequence[str]], *, is_hidden: bool = False) -> None:
        rows: list[Row] | None = self._rows(records)
        if rows != []:
            self.sheets.append(Sheet(name[:40], rows or [], is_hidden, rows is None))
        if len(self.sheets) > MAX_SHEETS:
            raise InputError(_("A file may have up to %(limit)s sheets."), limit=MAX_SHEETS)

    def _rows(self, records: Iterable[Sequence[str]]) -> list[Row] | None:
        rows = []
        for number, record in enumerate(records, 1):
            self._cells += len(record) or 1
            self._characters += sum(map(len, record))
            if self._cells > MAX_CELLS or self._characters > MAX_CHARACTERS:
                raise too_many_cells()
            cells = [cell.translate(INVISIBLE).strip() for cell in record]
            while cells and not cells[-1]:
                cells.pop()
            if cells and (number > MAX_ROWS or len(cells) > MAX_COLUMNS):
                return None
            if cells:
                rows.append(Row(number, tuple(cells)))
        return rows


def sheet_numbered(sheets: Sequence[Sheet], number: int) -> Sheet:
    if not 1 <= number <= len(sheets):
        raise InputError(_("This file has no sheet %(number)s."), number=number)
    if sheets[number - 1].is_too_large:
        raise too_many_cells()
    return sheets[number - 1]


def sheet_labels(sheets: Sequence[Sheet]) -> dict[int, str]:
    """By number: its name, or else its first value."""
    return {
        number: f"{number}: {sheet.name or (excerpt(sheet.rows[0]) if sheet.rows else '')}"
        for number, sheet in enumerate(sheets, 1)
    }


def other_sheets(sheets: Sequence[Sheet], used: int) -> list[str]:
    """A sentence that names the sheets left out, if there are any."""
    labels = sheet_labels(sheets)
    if len(labels) < 2:
        return []
    facts = {"used": labels.pop(used), "others": "; ".join(labels.values())}
    return [gettext("Only sheet “%(used)s” is read. These are left out: %(others)s") % facts]


def column_label(rows: Iterable[Row], column: int) -> str:
    """Its number, with its heading or else its first value."""
    return f"{column + 1}: {next(filter(None, (row.cell(column) for row in rows)), '')[:40]}"


def excerpt(row: Row) -> str:
    return " | ".join(filter(None, row.cells))[:60]


def not_a_table() -> InputError:
    return InputError(_("This file cannot be read as a table. Save it as CSV (UTF-8) or xlsx."))


def too_many_cells() -> InputError:
    return InputError(
        _("A table may have up to %(rows)s rows and %(columns)s columns."),
        rows=f"{MAX_ROWS:,}",
        columns=MAX_COLUMNS,
    )
