"""Settles how a roster is read, and says what it had to guess and what it leaves out."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from django.utils.translation import gettext

from engines.errors import InputError
from engines.errors import gettext_noop as _
from marketlab.courses.roster.columns import NAME_ROLES, by_content, by_heading, heading_row
from marketlab.courses.roster.headings import ROLES, role_of
from marketlab.spreadsheets.decoding import ENCODINGS
from marketlab.spreadsheets.reading import read_file
from marketlab.spreadsheets.sheets import (
    Row,
    Sheet,
    column_label,
    other_sheets,
    sheet_labels,
    sheet_numbered,
)

MAX_VALUES_LISTED = 5


@dataclass(frozen=True)
class Choices:
    """What the instructor has settled. The rest is detected."""

    encoding: str = ""
    heading_row: int | None = None
    """0 means that the file has no row of headings."""
    columns: Mapping[str, int | None] = field(default_factory=dict)
    """The column of each role, counted from 0. None leaves the role out."""
    sheet: int | None = None
    """Counted from 1."""
    everyone: bool = False
    """Whether to keep staff and those who have withdrawn."""
    leave_out: tuple[str, ...] = ()
    """A row that has one of these as a cell is left out."""


@dataclass
class Layout:
    """How a roster file is read: its rows, and the columns that hold each fact of a student."""

    choices: Choices
    titles: list[Row]
    headings: Row
    rows: list[Row]
    columns: dict[str, int] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    sheet: int = 1
    sheets: dict[int, str] = field(default_factory=dict)
    """The label of each sheet of the file, by number."""

    @property
    def width(self) -> int:
        return max(len(row.cells) for row in (self.headings, *self.rows))

    @property
    def unused_columns(self) -> list[str]:
        """The labels of those that hold something, and are not imported."""
        filled = {at for row in self.rows for at, cell in enumerate(row.cells) if cell}
        return [
            self.label(at) + self._tally(at) for at in sorted(filled - {*self.columns.values()})
        ]

    def _tally(self, column: int) -> str:
        """A column of a few repeated words may mark who has left, in words that we do not know."""
        counts = Counter(row.cell(column)[:40] or "–" for row in self.rows)
        if not 1 < len(counts) <= min(MAX_VALUES_LISTED, len(self.rows) - 1):
            return ""
        return " (" + ", ".join(f"{value} ×{count}" for value, count in counts.most_common()) + ")"

    def label(self, column: int) -> str:
        return column_label((self.headings, *self.rows), column)


def find_layout(data: bytes, choices: Choices) -> Layout:
    sheets, guessed_encoding, json = read_file(data, choices.encoding, role_of)
    if json:
        raise InputError(_("This file is JSON. Export the class list as CSV or xlsx."))
    if not sheets:
        raise InputError(_("This file lists no students."))
    number = choices.sheet or _likeliest(sheets)
    layout = _layout_of(sheet_numbered(sheets, number), choices)
    layout.sheet, layout.sheets = number, sheet_labels(sheets)
    layout.doubts[:0] = other_sheets(sheets, number)
    if guessed_encoding:
        doubt = gettext(
            "The file does not state its encoding, and was read as %(encoding)s. If names look "
            "wrong, choose another."
        )
        layout.doubts.insert(0, doubt % {"encoding": ENCODINGS[guessed_encoding]})
    return layout


def _likeliest(sheets: list[Sheet]) -> int:
    """The number of the sheet that looks most like a class list. A cover may come first."""

    def promise(number: int) -> tuple[int, ...]:
        if (sheet := sheets[number - 1]).is_too_large:
            return ()
        layout = _layout_of(sheet, Choices())
        roles = layout.columns.keys()
        return (
            bool(roles & NAME_ROLES),
            not sheet.is_hidden,
            bool(roles & {"student_id", "email"}),
            not layout.doubts,
            len(layout.rows),
        )

    return max(range(1, len(sheets) + 1), key=promise) if sheets[1:] else 1


def _layout_of(sheet: Sheet, choices: Choices) -> Layout:
    number = heading_row(sheet.rows) if choices.heading_row is None else choices.heading_row
    layout = Layout(
        choices,
        [row for row in sheet.rows if row.number < number],
        next((row for row in sheet.rows if row.number == number), Row(number, ())),
        [row for row in sheet.rows if row.number > number],
    )
    if not number and choices.heading_row is None:
        layout.doubts.append(
            gettext("No headings were recognised, so the columns are a guess. Check every one.")
        )
    if layout.rows:
        _use_headings(layout)
        _use_content(layout)
    return layout


def _use_headings(layout: Layout) -> None:
    chosen = layout.choices.columns
    candidates = by_heading(layout.headings, layout.rows)
    for role in ROLES:
        found = [at for at in candidates.get(role, []) if at not in chosen.values()]
        if (column := chosen.get(role, next(iter(found), None))) is not None:
            layout.columns[role] = column
        if len(found) > 1 and role not in chosen:
            layout.doubts.append(
                gettext(
                    "%(role)s could be in any of these columns: %(columns)s. The first is used."
                )
                % {"role": ROLES[role], "columns": "; ".join(map(layout.label, found))}
            )
    _settle_names(layout.columns, layout.choices)


def _use_content(layout: Layout) -> None:
    guessed = by_content(layout.headings, layout.rows, layout.columns, layout.choices.columns)
    if "family" in guessed:
        layout.columns.pop("name", None)
    layout.columns |= guessed
    if guessed and (layout.headings.cells or len(guessed) > 1):
        guesses = "; ".join(f"{ROLES[role]} = {layout.label(at)}" for role, at in guessed.items())
        doubt = gettext("These columns were guessed from what they hold. Check them: %(guesses)s")
        layout.doubts.append(doubt % {"guesses": guesses})


def _settle_names(columns: dict[str, int], choices: Choices) -> None:
    """Beside a given name, a column called "Name" holds the family name, and the reverse."""
    halves = {"family", "given"} - columns.keys()
    if "name" in choices.columns or "name" not in columns or len(halves) == 2:
        return
    whole = columns.pop("name")
    if halves:
        columns[halves.pop()] = whole
