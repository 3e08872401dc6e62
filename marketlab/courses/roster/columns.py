"""Finds a roster's headings and columns: by known headings, and then by what the cells hold."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection
from typing import Final

from marketlab.courses.roster.headings import OTHER, ROLES, STANDING, letters, role_of
from marketlab.courses.roster.standing import is_enrolled, is_no_student, is_not_enrolled
from marketlab.spreadsheets.sheets import Row

MAX_TITLE_ROWS: Final = 30
NAME_ROLES: Final = frozenset({"name", "family", "given"})
EAST_ASIAN: Final = re.compile(r"[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af\uff66-\uff9f]")

_SAMPLE = 60
_EMAIL = re.compile(r"[^\s@]+@[^\s@]+")
_ID = re.compile(r"[#']?(?=(?:\D*\d){3})[A-Za-z\d][A-Za-z\d/-]{2,}(\.0)?|\d\.\d+E\+\d+")
_DATE = re.compile(r"\d{4}[/-]\d\d?[/-]\d\d?|\d\d?[/-]\d\d?[/-]\d{2,4}")
_NAME = re.compile(r"(?=.*[^\W\d])[^\d@:]+")


def kind_of(cell: str) -> str:
    """The role that a cell looks fit for, if any."""
    text = unicodedata.normalize("NFKC", cell[:200])
    if _EMAIL.fullmatch(text):
        return "email"
    if _ID.fullmatch(text) and not _DATE.fullmatch(text):
        return "student_id"
    return "name" if _NAME.fullmatch(text) else ""


def heading_row(rows: list[Row]) -> int:
    """The first row with the most known headings, or else the one above the IDs or emails."""
    named = [_roles_named(rows, at) for at in range(min(len(rows), MAX_TITLE_ROWS))]
    best = rows[named.index(max(named))]
    if max(named) > 1:
        return best.number
    above = _above_the_data(rows)
    if not max(named):
        above = above or next((row for row in rows[:2] if standing_columns(row)), None)
        return above.number if above else 0
    # One known word may be a label in the title, as in "Name: Autumn class".
    return above.number if above and len(above.cells) > len(best.cells) else best.number


def _roles_named(rows: list[Row], at: int) -> int:
    """A student's row can hold a heading's word too: the name Sid, or the role Student."""
    roles = set()
    neighbours = [*rows[max(at - 1, 0) : at], *rows[at + 1 : at + 2]]
    for column, cell in enumerate(rows[at].cells):
        around = [row.cell(column) for row in neighbours]
        kind = kind_of(cell)
        is_id = kind == "student_id" and not cell[0].isalpha()  # "HW101" may head a column of marks
        if kind == "email" or (is_id and kind in map(kind_of, around)):
            return 0
        if not (found := role_of(cell)) or cell in around:
            continue
        if not is_enrolled(cell) or not any(column in standing_columns(row) for row in rows[:at]):
            roles.add(found[0])
    roles &= ROLES.keys()
    return len(roles) if roles - {"section"} else 0


def _above_the_data(rows: list[Row]) -> Row | None:
    for at, row in enumerate(rows[:MAX_TITLE_ROWS]):
        if {"email", "student_id"} & set(map(kind_of, row.cells)):
            continue
        below = rows[at + 1 : at + 1 + _SAMPLE]
        for column, cell in enumerate(row.cells):
            kind = cell and _column_kind(below, column)
            if kind in ("email", "student_id") and kind_of(below[0].cell(column)) == kind:
                # A student who merely lacks an ID or an email has rows like theirs above them.
                earlier = (kind_of(each.cell(column)) == kind for each in rows[max(at - 1, 0) : at])
                if not any(earlier) and 2 * sum(map(bool, row.cells)) > len(below[0].cells):
                    return row
    return None


def by_heading(headings: Row, rows: list[Row]) -> dict[str, list[int]]:
    """Each role's best columns. One that few students have a value in gives way to the next."""
    rows = _students(rows)
    ranked = defaultdict(list)
    for column, heading in enumerate(headings.cells):
        filled = sum(bool(row.cell(column)) for row in rows)
        if (found := role_of(heading)) and filled and found[0] in ROLES:
            role = "email" if found[0] in NAME_ROLES and _is_emails(rows, column) else found[0]
            ranked[role].append(((3 * filled < len(rows), found[1]), column))
    return {
        role: [column for rank, column in found if rank == min(found)[0]]
        for role, found in ranked.items()
    }


def by_content(
    headings: Row, rows: list[Row], known: dict[str, int], settled: Collection[str]
) -> dict[str, int]:
    """Columns for the roles that no heading names. `settled` roles are left alone."""
    rows = _students(rows)[:_SAMPLE]
    free = defaultdict(list)
    for column in range(max(len(row.cells) for row in rows)):
        if column not in known.values() and not role_of(headings.cell(column)):
            free[_column_kind(rows, column)].append(column)
    found = {}
    # Marks can have three digits too, so under an unknown heading an ID needs more.
    shortest = 4 if headings.cells else 3
    free["student_id"] = [
        column
        for column in free["student_id"]
        if _variety(rows, column) > 0.7 and max(len(r.cell(column)) for r in rows) >= shortest
    ]
    for role in ("student_id", "email"):
        if free[role] and role not in known:
            found[role] = free[role][0]
    if not NAME_ROLES & set(settled):
        names = [column for column in free["name"] if _could_be_names(rows, column)]
        found |= _names(rows, names, known, (known | found).get("email"))
    return {role: column for role, column in found.items() if role not in settled}


def standing_columns(headings: Row) -> set[int]:
    roles = ((role_of(cell) or (OTHER,))[0] for cell in headings.cells)
    return {column for column, role in enumerate(roles) if role == STANDING}


def _names(
    rows: list[Row], free: list[int], known: dict[str, int], email: int | None
) -> dict[str, int]:
    named = {role: column for role, column in known.items() if role in NAME_ROLES}
    if len(named) > 1 or not free:
        return {}
    role, first = next(iter(named.items()), ("name", free[0]))
    beside = [column for column in (first + 1, first - 1) if column in free]
    if role != "name":
        return {"given" if role == "family" else "family": (beside or free)[0]}
    if not beside or _is_whole_names(rows, first):
        return {} if named else {"name": first}
    family, given = first, beside[0]
    if email is not None and _leads(rows, family, email) > _leads(rows, given, email):
        family, given = given, family
    return {"family": family, "given": given}


def _leads(rows: list[Row], column: int, email: int) -> int:
    """Addresses more often begin with the given name or its initial."""
    return sum(letters(row.cell(column))[:1] == letters(row.cell(email))[:1] for row in rows)


def _is_whole_names(rows: list[Row], column: int) -> bool:
    names = [row.cell(column) for row in rows]
    whole = (len(each.split()) > 1 or "," in each or _is_unspaced(each) for each in names)
    return 3 * sum(whole) > 2 * len(names)


def _is_unspaced(name: str) -> bool:
    return len(name) > 2 and bool(EAST_ASIAN.match(name))


def _could_be_names(rows: list[Row], column: int) -> bool:
    cells = [row.cell(column) for row in rows]
    is_grades = all(len(letters(cell)) < 2 and cell.isascii() for cell in cells)
    is_roles = all(is_enrolled(c) or is_not_enrolled("", c, is_standing=False) for c in cells)
    return not is_grades and not is_roles and _variety(rows, column) >= 0.3


def _variety(rows: list[Row], column: int) -> float:
    cells = [cell for row in rows if (cell := row.cell(column))]
    return len(set(cells)) / len(cells)


def _is_emails(rows: list[Row], column: int) -> bool:
    return _column_kind(rows[:_SAMPLE], column) == "email"


def _column_kind(rows: list[Row], column: int) -> str:
    kinds = [kind_of(cell) for row in rows if (cell := row.cell(column))]
    for kind in ("email", "student_id", "name"):
        if 2 * kinds.count(kind) > len(kinds) and 3 * len(kinds) >= len(rows):
            return kind
    return ""


def _students(rows: list[Row]) -> list[Row]:
    return [row for row in rows if not is_no_student(row.cell(0))] or rows
