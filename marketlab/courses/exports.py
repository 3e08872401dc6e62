"""The gradebook and the claim codes as tables."""

from collections.abc import Iterator

from django.utils import timezone
from django.utils.translation import gettext as _

from marketlab.courses.grades import Line, Mark, State
from marketlab.courses.membership import comparable
from marketlab.courses.models import Assignment, Course
from marketlab.courses.questions import questions_of
from marketlab.spreadsheets.writing import Sheet, Value


def state_labels() -> dict[State, str]:
    return {
        State.OPEN: _("Not counted yet"),
        State.DONE: _("Finished"),
        State.LATE: _("Finished late"),
        State.MISSING: _("Overdue"),
        State.EXCUSED: _("Excused"),
        State.UNKNOWN: _("Cannot be graded here"),
    }


def grades(assignments: list[Assignment], lines: list[Line]) -> Sheet:
    """A mark that does not count is empty, so that no other system reads it as a zero."""
    titles = [f"{number}. {each} (%)" for number, each in enumerate(assignments, start=1)]
    return Sheet(
        [*_person_headings(), _("Course grade (%)"), *titles],
        (
            [*person, _rounded(line.grade), *map(_counted, line.marks)]
            for person, line in zip(_people(lines), lines, strict=True)
        ),
    )


def workbook(assignments: list[Assignment], lines: list[Line]) -> dict[str, Sheet]:
    details = [
        *_person_headings(),
        *(_("Assignment"), _("Points"), _("Due"), _("Status"), _("Grade (%)")),
        *(_("Finished"), _("Out of"), _("Right first time"), _("Finished late")),
    ]
    questions = [
        *(_("Assignment"), _("Question"), _("Tried"), _("Right first time"), _("Solved")),
        _("Common wrong answers"),
    ]
    return {
        _("Grades"): grades(assignments, lines),
        _("Details"): Sheet(details, _details(assignments, lines)),
        _("Questions"): Sheet(questions, _questions(assignments)),
    }


def claim_codes(course: Course, link: str) -> Sheet:
    return Sheet(
        [*_person_headings(), _("Claim code"), _("Personal link")],
        (
            [m.name, m.student_id, m.email, m.section, m.printed_code, m.personal_link(link)]
            for m in course.members_by_name()
            if m.claim_code
        ),
    )


def _details(assignments: list[Assignment], lines: list[Line]) -> Iterator[list[Value]]:
    labels, titles = state_labels(), [str(each) for each in assignments]
    for person, (_member, marks) in zip(_people(lines), lines, strict=True):
        for title, (assignment, score, state, due, _early) in zip(titles, marks, strict=True):
            figures: list[Value] = [_rounded(score.percent), score.done, score.total]
            figures.append(None if assignment.is_game else score.right_first_time)
            figures.append(None if assignment.is_live else score.late)
            yield [
                *person,
                *(title, assignment.points, timezone.localtime(due).isoformat(" ", "minutes")),
                labels[state],
                *([None] * len(figures) if state == State.UNKNOWN else figures),
            ]


def _questions(assignments: list[Assignment]) -> Iterator[list[Value]]:
    for assignment in assignments:
        for each in questions_of(assignment):
            wrong = "; ".join(f"{given} ({count})" for given, count in each.wrong_answers)
            yield [
                str(assignment),
                each.title,
                each.tried,
                each.right_first_time,
                each.solved,
                wrong,
            ]


def _person_headings() -> list[str]:
    return [_("Name"), _("Student ID"), _("Email"), _("Section")]


def _people(lines: list[Line]) -> Iterator[list[Value]]:
    """An id on the roster is left off the row of anyone who only typed it.

    A learning system matches an upload by id, and would give one of them the other's grade.
    """
    listed = {comparable(line.member.student_id) for line in lines if line.member.is_on_roster}
    for member, _marks in lines:
        is_rival = not member.is_on_roster and comparable(member.student_id) in listed
        yield [member.name, "" if is_rival else member.student_id, member.email, member.section]


def _counted(mark: Mark) -> float | None:
    return _rounded(mark.score.percent) if mark.counts else None


def _rounded(percent: float | None) -> float | None:
    return None if percent is None else round(percent, 1)
