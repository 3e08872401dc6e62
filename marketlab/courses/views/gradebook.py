from functools import partial
from statistics import fmean
from typing import Final

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.text import slugify
from django.views.decorators.http import require_safe

from marketlab.courses import exports, grades, questions
from marketlab.courses.grades import Line, Mark, State
from marketlab.courses.limits import MAX_TEXT_LENGTH
from marketlab.courses.models import Course
from marketlab.courses.views.access import for_its_owner
from marketlab.spreadsheets.writing import download, write_csv, write_xlsx
from marketlab.web.names import is_found

QUESTIONS_SHOWN: Final = 15
_SIGNS: Final = {State.LATE: "*", State.MISSING: "!"}


@for_its_owner
@require_safe
def gradebook(request: HttpRequest, course: Course) -> HttpResponse:
    sought = request.GET.get("find", "")[:MAX_TEXT_LENGTH]
    members = [
        member
        for member in course.members_by_name()
        if any(is_found(sought, t) for t in (member.name, member.student_id, member.section))
    ]
    assignments = list(course.assignments.all())
    graded = [(line, line.grade) for line in grades.lines_of(course, members, assignments)]
    if request.GET.get("order") == "grade":
        graded.sort(key=lambda each: (each[1] is None, each[1]))
    known = [grade for _line, grade in graded if grade is not None]
    draw = partial(_cells, drawn={}, labels=exports.state_labels())
    context = {
        "course": course,
        "has_roster": course.members.filter(is_on_roster=True).exists(),
        "assignments": assignments,
        "has_unknown_marks": any(line.has_unknown_marks for line, _grade in graded),
        "rows": [(line.member, grade, draw(line)) for line, grade in graded],
        "mean": fmean(known) if known else None,
        "means": [
            grades.mean_of(line.marks[at] for line, _grade in graded)
            for at in range(len(assignments))
        ],
    }
    return render(request, "courses/gradebook.html", context)


@for_its_owner
@require_safe
def hardest_questions(request: HttpRequest, course: Course) -> HttpResponse:
    asked = [q for each in course.assignments.all() for q in questions.questions_of(each)]
    missed = questions.most_missed_first([each for each in asked if each.missed])
    context = {"course": course, "questions": [(each, "") for each in missed[:QUESTIONS_SHOWN]]}
    return render(request, "courses/questions.html", context)


@for_its_owner
@require_safe
def export(request: HttpRequest, course: Course, ending: str) -> HttpResponse:
    assignments = list(course.assignments.all())
    lines = grades.lines_of(course, course.members_by_name(), assignments)
    if ending == "csv":
        content = write_csv(exports.grades(assignments, lines))
    else:
        content = write_xlsx(exports.workbook(assignments, lines))
    return download(content, f"{slugify(course.title, allow_unicode=True) or 'grades'}.{ending}")


def _cells(line: Line, drawn: dict[tuple[State, str], str], labels: dict[State, str]) -> SafeString:
    """A row's cells. A template would take seconds over a large class, so each distinct cell is
    drawn once, here, and kept in `drawn`."""
    keys = [(mark.state, _cell_text(mark)) for mark in line.marks]
    for state, text in keys:
        if (state, text) not in drawn:
            cell = format_html('<td class="{}" title="{}">{}</td>', state, labels[state], text)
            drawn[state, text] = cell
    return SafeString("".join(drawn[key] for key in keys))


def _cell_text(mark: Mark) -> str:
    if mark.counts:
        return f"{int(mark.score.percent + 0.5)}{_SIGNS.get(mark.state, '')}"
    if mark.state == State.EXCUSED:
        return "–"
    if mark.state == State.UNKNOWN:
        return "?"
    return f"{mark.score.done}/{mark.score.total}" if mark.score.done else "·"
