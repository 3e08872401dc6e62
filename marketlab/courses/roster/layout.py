"""Finds a roster's encoding, headings and columns, and says where it had to guess."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Final

from django.utils.translation import gettext, gettext_lazy

from engines.errors import InputError
from engines.errors import gettext_noop as _
from marketlab.courses.roster.headings import ROLES, is_no_student, role_of
from marketlab.spreadsheets.reading import MAX_BYTES, Row, read_rows

ENCODINGS: Final = {
    "utf-8": "UTF-8",
    "cp932": gettext_lazy("Japanese (Shift_JIS)"),
    "euc_jp": gettext_lazy("Japanese (EUC-JP)"),
    "cp1252": gettext_lazy("Western (Windows)"),
    "mac_roman": gettext_lazy("Western (Mac)"),
    "cp1250": gettext_lazy("Central European (Windows)"),
    "cp1251": gettext_lazy("Cyrillic (Windows)"),
    "gb18030": gettext_lazy("Simplified Chinese"),
    "cp950": gettext_lazy("Traditional Chinese"),
    "cp949": gettext_lazy("Korean"),
}
MAX_TITLE_ROWS: Final = 30

_WORKBOOK_MARKS: Final = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LOOKS: Final[dict[str, Callable[[str], object]]] = {
    "email": re.compile(r"\S+@\S+").fullmatch,
    "student_id": re.compile(r"(?=.*\d)[\w-]{3,}").fullmatch,
    "name": re.compile(r"[^\d@]*[^\W\d][^\d@]*").fullmatch,
}


@dataclass(frozen=True)
class Choices:
    """What the instructor has settled. The rest is detected."""

    encoding: str = ""
    heading_row: int | None = None
    """0 means that the file has no row of headings."""
    columns: Mapping[str, int | None] = field(default_factory=dict)
    """The column of each role, counted from 0. None leaves the role out."""


@dataclass(frozen=True)
class Layout:
    """How a roster file is read: its rows, and the columns that hold each fact of a student."""

    headings: Row
    rows: list[Row]
    columns: dict[str, int]
    doubts: list[str]

    @property
    def width(self) -> int:
        return max(len(row.cells) for row in (self.headings, *self.rows))

    def label(self, column: int) -> str:
        """Its number, with its heading or else its first value."""
        cells = (row.cell(column) for row in (self.headings, *self.rows))
        return f"{column + 1}: {next(filter(None, cells), '')[:40]}"


def find_layout(data: bytes, choices: Choices) -> Layout:
    rows, doubts = _rows(data, choices.encoding)
    number = _heading_row(rows) if choices.heading_row is None else choices.heading_row
    headings = next((row for row in rows if row.number == number), Row(number, ()))
    rows = [row for row in rows if row.number > number]
    if not rows:
        raise InputError(_("This file lists no students."))
    layout = Layout(headings, rows, {}, doubts)
    candidates = _by_heading(headings, rows) or _by_content(rows)
    for role in ROLES:
        found = candidates.get(role, [])
        if (column := choices.columns.get(role, next(iter(found), None))) is not None:
            layout.columns[role] = column
        if len(found) > 1 and role not in choices.columns:
            doubts.append(
                gettext(
                    "%(role)s could be in any of these columns: %(columns)s. The first is used."
                )
                % {"role": ROLES[role], "columns": "; ".join(map(layout.label, found))}
            )
    if not number and choices.heading_row is None:
        doubts.append(
            gettext("No headings were recognised, so the columns are a guess. Check every one.")
        )
    _settle_names(layout.columns, choices)
    return layout


def _settle_names(columns: dict[str, int], choices: Choices) -> None:
    """Beside a given name, a column called "Name" holds the family name, and the reverse."""
    halves = {"family", "given"} - columns.keys()
    if "name" in choices.columns or "name" not in columns or len(halves) == 2:
        return
    whole = columns.pop("name")
    if halves:
        columns[halves.pop()] = whole


def _rows(data: bytes, encoding: str) -> tuple[list[Row], list[str]]:
    if len(data) > MAX_BYTES or data.startswith(_WORKBOOK_MARKS):
        return read_rows(data), []
    if encoding:
        if (text := _decoded(data, encoding)) is None:
            raise InputError(
                _("This file is not in the encoding %(encoding)s. Choose another."),
                encoding=ENCODINGS[encoding],
            )
        return read_rows(text), []
    if b"\0" in data or _decoded(data, "utf-8") is not None:
        return read_rows(data), []
    _refuse_damaged_utf8(data)
    # If known Japanese headings appear, the encoding is right. Plausible names prove nothing.
    for japanese in ("cp932", "euc_jp"):
        if text := _decoded(data, japanese):
            rows = read_rows(text)
            cells = (cell for row in rows[:MAX_TITLE_ROWS] for cell in row.cells)
            if any(role_of(cell) and not re.search("[A-Za-z]", cell) for cell in cells):
                return rows, []
    doubt = gettext("The file does not state its encoding. If names look wrong, choose another.")
    return read_rows(data), [doubt]


def _refuse_damaged_utf8(data: bytes) -> None:
    """One bad byte must not make it a legacy encoding, which would spoil every accented name."""
    text = data.decode(errors="replace")
    bad = text.count("\ufffd")
    if sum(not character.isascii() for character in text) - bad > 3 * bad:
        raise InputError(
            _("Line %(line)s has a damaged character. Retype it, and save the file again."),
            line=text.count("\n", 0, text.index("\ufffd")) + 1,
        )


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _heading_row(rows: list[Row]) -> int:
    """The first row with the most known headings. A title above it may happen to match one."""

    def roles_named(row: Row) -> int:
        roles = {found[0] for cell in row.cells if (found := role_of(cell))}
        return len(roles) if roles - {"section"} else 0

    best = max(rows[:MAX_TITLE_ROWS], key=roles_named, default=None)
    return best.number if best and roles_named(best) else 0


def _by_heading(headings: Row, rows: list[Row]) -> dict[str, list[int]]:
    """Each role's best columns. One that few students have a value in gives way to the next."""
    rows = [row for row in rows if not is_no_student(row.cell(0))] or rows
    ranked = defaultdict(list)
    for column, heading in enumerate(headings.cells):
        filled = sum(bool(row.cell(column)) for row in rows)
        if (found := role_of(heading)) and filled:
            ranked[found[0]].append(((3 * filled < len(rows), found[1]), column))
    return {
        role: [column for rank, column in found if rank == min(found)[0]]
        for role, found in ranked.items()
    }


def _by_content(rows: list[Row]) -> dict[str, list[int]]:
    found = defaultdict(list)
    for column in range(max(len(row.cells) for row in rows)):
        for role, fits in _LOOKS.items():
            if 2 * sum(bool(fits(row.cell(column))) for row in rows) > len(rows):
                found[role].append(column)
                break
    return found
