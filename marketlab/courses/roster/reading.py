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
from marketlab.courses.roster.headings import is_no_student
from marketlab.courses.roster.layout import Layout
from marketlab.spreadsheets.reading import Row
from marketlab.web.names import tidy_text

_ROUNDED = re.compile(r"\d[.,]\d+E\+\d+|\dE\+\d+", re.IGNORECASE)
_WRITTEN_AS_NUMBER = re.compile(r"(\d+|\d{1,3}(?:,\d{3})+)(?:\.0+)?")
_EAST_ASIAN = re.compile(r"[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af\uff66-\uff9f]")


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
    if not layout.columns.keys() & {"name", "family", "given"}:
        raise InputError(
            _(
                "No column of names was found. Choose one, or head it “Name”. Of a workbook, "
                "only the first sheet is read."
            )
        )
    kept: dict[str, tuple[int, Student]] = {}
    left_out = []
    for row in layout.rows:
        student = _student(layout, row)
        key = comparable(student.student_id or student.email or student.name)
        facts = {"row": row.number, "text": student.name or next(filter(None, row.cells))[:40]}
        if not any(map(str.isalnum, student.name)):
            left_out.append(gettext("Row %(row)s has no name: %(text)s") % facts)
        elif is_no_student(student.name) or row.cells == layout.headings.cells:
            left_out.append(gettext("Row %(row)s is not a student: %(text)s") % facts)
        elif key not in kept:
            _check(student, row)
            kept[key] = row.number, student
        elif comparable(kept[key][1].name) == comparable(student.name):
            facts["first"] = kept[key][0]
            left_out.append(gettext("Row %(row)s repeats row %(first)s: %(text)s") % facts)
        else:
            raise InputError(
                _("Rows %(first)s and %(row)s give %(value)s to two different names."),
                first=kept[key][0],
                row=row.number,
                value=student.student_id or student.email,
            )
    students = [student for _number, student in kept.values()]
    if not students:
        raise InputError(_("This file lists no students."))
    if len(students) > MAX_MEMBERS:
        raise InputError(_("A course can have up to %(limit)s students."), limit=f"{MAX_MEMBERS:,}")
    return Roster(students, left_out, [*layout.doubts, *_doubts(students)])


def _student(layout: Layout, row: Row) -> Student:
    def cell(role: str) -> str:
        return tidy_text(row.cell(layout.columns[role])) if role in layout.columns else ""

    halves = list(filter(None, (cell("family"), cell("given"))))
    joint = " " if _EAST_ASIAN.search("".join(halves)) else ", "
    # An apostrophe in front is how people keep a spreadsheet from dropping the zeros.
    student_id = unicodedata.normalize("NFKC", cell("student_id")).removeprefix("'")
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
    return doubts
