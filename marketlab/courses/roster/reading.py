"""Reads the students out of a roster's rows."""

import re
import unicodedata
from collections import Counter
from typing import NamedTuple

from django.utils.translation import gettext

from engines.errors import InputError
from engines.errors import gettext_noop as _
from marketlab.courses.limits import MAX_MEMBERS, MAX_TEXT_LENGTH
from marketlab.courses.membership import comparable
from marketlab.courses.roster.columns import EAST_ASIAN, NAME_ROLES, standing_columns
from marketlab.courses.roster.layout import Layout
from marketlab.courses.roster.standing import is_enrolled, is_no_student, is_not_enrolled
from marketlab.spreadsheets.sheets import Row, excerpt
from marketlab.web.names import tidy_text

_ROUNDED = re.compile(r"\d[.,]\d+E\+\d+|\dE\+\d+", re.IGNORECASE)
_WRITTEN_AS_NUMBER = re.compile(r"(\d+|\d{1,3}(?:,\d{3})+)(?:\.0+)?")


class Student(NamedTuple):
    name: str
    student_id: str = ""
    email: str = ""
    section: str = ""


class Roster(NamedTuple):
    students: list[Student]
    left_out: list[str]
    """A sentence for each row that is not imported."""
    doubts: list[str]


def read_roster(layout: Layout) -> Roster:
    if not layout.rows:
        raise InputError(_("This file lists no students."))
    if not layout.columns.keys() & NAME_ROLES:
        raise InputError(_("No column of names was found. Choose one, or head it “Name”."))
    kept: dict[object, tuple[Row, Student]] = {}
    left_out = [
        gettext("Row %(row)s is above the headings: %(text)s")
        % {"row": row.number, "text": excerpt(row)}
        for row in layout.titles
    ]
    standing = standing_columns(layout.headings)
    for row in layout.rows:
        student = _student(layout, row)
        # With no ID or email, only a row that is the same all through is the same student.
        key = comparable(student.student_id or student.email) or tuple(map(comparable, row.cells))
        facts = {"row": row.number, "text": student.name[:60] or excerpt(row)}
        if not any(map(str.isalnum, student.name)):
            left_out.append(gettext("Row %(row)s has no name: %(text)s") % facts)
        elif is_no_student(student.name) or row.cells == layout.headings.cells:
            left_out.append(gettext("Row %(row)s is not a student: %(text)s") % facts)
        elif mark := _reason_to_leave_out(layout, row, standing):
            facts["mark"] = mark[:60]
            left_out.append(gettext("Row %(row)s is marked “%(mark)s”: %(text)s") % facts)
        elif key not in kept:
            _check(student, row)
            kept[key] = row, student
        elif comparable(kept[key][1].name) == comparable(student.name):
            facts["first"] = kept[key][0].number
            left_out.append(gettext("Row %(row)s repeats row %(first)s: %(text)s") % facts)
        else:
            raise InputError(
                _("Rows %(first)s and %(row)s give %(value)s to two different names."),
                first=kept[key][0].number,
                row=row.number,
                value=student.student_id or student.email,
            )
    students = [student for _row, student in kept.values()]
    if not students:
        raise InputError(_("This file lists no students. %(reason)s"), reason=left_out[-1])
    if len(students) > MAX_MEMBERS:
        raise InputError(_("A course can have up to %(limit)s students."), limit=f"{MAX_MEMBERS:,}")
    mixed = _mixed_standing(layout, [row for row, _student in kept.values()], standing)
    return Roster(students, left_out, [*layout.doubts, *mixed, *_doubts(students)])


def _reason_to_leave_out(layout: Layout, row: Row, standing: set[int]) -> str:
    unwanted = set(map(comparable, layout.choices.leave_out))
    for column, cell in enumerate(row.cells):
        heading = layout.headings.cell(column)
        if cell and unwanted and comparable(cell) in unwanted:
            return cell
        if not cell or layout.choices.everyone or column in layout.columns.values():
            continue
        if is_not_enrolled(heading, cell[:80], is_standing=column in standing):
            return f"{heading}: {cell}" if heading else cell
    return ""


def _mixed_standing(layout: Layout, rows: list[Row], standing: set[int]) -> list[str]:
    """A role or a status in words that we do not know may still mark someone as no student."""
    doubts = []
    for column in sorted(standing):
        values = Counter(row.cell(column)[:40] or "–" for row in rows)
        if len(values) > 1 and not all(map(is_enrolled, values)):
            listed = "; ".join(f"{value} ({count})" for value, count in values.most_common(8))
            doubts.append(
                gettext("Column “%(column)s” varies: %(values)s. Are they all students?")
                % {"column": layout.label(column), "values": listed}
            )
    return doubts


def _student(layout: Layout, row: Row) -> Student:
    def cell(role: str) -> str:
        return tidy_text(row.cell(layout.columns[role])) if role in layout.columns else ""

    halves = list(filter(None, (cell("family"), cell("given"))))
    joint = " " if EAST_ASIAN.search("".join(halves)) else ", "
    # People put ' in front, and Brightspace #, to keep a spreadsheet from dropping the zeros.
    student_id = unicodedata.normalize("NFKC", cell("student_id")).lstrip("'#")
    if number := _WRITTEN_AS_NUMBER.fullmatch(student_id):
        student_id = number[1].replace(",", "")
    email = unicodedata.normalize("NFKC", cell("email")).lower()
    return Student(cell("name") or joint.join(halves), student_id, email, cell("section"))


def _check(student: Student, row: Row) -> None:
    if max(map(len, student)) > MAX_TEXT_LENGTH:
        raise InputError(
            _("Row %(row)s has a value of more than %(limit)s characters."),
            row=row.number,
            limit=MAX_TEXT_LENGTH,
        )
    if _ROUNDED.fullmatch(student.student_id):
        raise InputError(
            _(
                "In row %(row)s a spreadsheet has rounded the ID to %(value)s. Export the list "
                "again, and import it without saving it in the spreadsheet."
            ),
            row=row.number,
            value=student.student_id,
        )


def _doubts(students: list[Student]) -> list[str]:
    doubts = []
    ids = [each.student_id for each in students if each.student_id]
    if ids and all(map(str.isdecimal, ids)):
        usual = Counter(map(len, ids)).most_common(1)[0][0]
        if short := [each for each in ids if len(each) < usual]:
            doubts.append(
                gettext("Some IDs, such as %(value)s, are short. Have they lost leading zeros?")
                % {"value": short[0]}
            )
    if ids and (bare := [each.name for each in students if not each.student_id]):
        doubts.append(
            gettext("Some rows, such as %(name)s, have no ID. Are they students?")
            % {"name": bare[0]}
        )
    names = Counter(comparable(each.name) for each in students)
    unsure = (each.name for each in students if not (each.student_id or each.email))
    if namesakes := sorted({name for name in unsure if names[comparable(name)] > 1}):
        doubts.append(
            gettext("Rows with the same name and no ID are taken as different students: %(names)s")
            % {"names": "; ".join(namesakes)}
        )
    return doubts
