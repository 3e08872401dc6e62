"""A course's marks, worked out afresh from its members' work."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from enum import StrEnum
from statistics import fmean
from typing import NamedTuple

from django.utils import timezone

from marketlab.courses import attendance, formula
from marketlab.courses.formula import Answered, Score
from marketlab.courses.models import Allowance, Assignment, Course, Kind, Member, closing_time
from marketlab.lessons.models import Attempt
from marketlab.practice.sets import class_results


class State(StrEnum):
    OPEN = "open"
    DONE = "done"
    LATE = "late"
    MISSING = "missing"
    EXCUSED = "excused"


class Mark(NamedTuple):
    assignment: Assignment
    score: Score
    state: State
    due: datetime

    @property
    def counts(self) -> bool:
        return self.state in (State.DONE, State.LATE, State.MISSING)

    @property
    def is_extended(self) -> bool:
        return self.due != self.assignment.due


class Line(NamedTuple):
    member: Member
    marks: list[Mark]

    @property
    def grade(self) -> float | None:
        return formula.weighted_mean(
            [(mark.score.percent, mark.assignment.points) for mark in self.marks if mark.counts]
        )


def lines_of(course: Course, members: list[Member], assignments: list[Assignment]) -> list[Line]:
    """It takes a few queries an assignment, however many members there are."""
    if any(each.is_live for each in assignments):
        attendance.match_seats(course, members)
    granted = Allowance.objects.filter(member__in=[each.pk for each in members])
    allowances = {(each.member_id, each.assignment_id): each for each in granted}
    lines, now, usual = [Line(member, []) for member in members], timezone.now(), Allowance()
    for assignment in assignments:
        terms = [allowances.get((member.pk, assignment.pk), usual) for member in members]
        dues = [each.due or assignment.due for each in terms]
        scores = _scores(course, assignment, members, dues)
        for line, score, own, due in zip(lines, scores, terms, dues, strict=True):
            state = State.EXCUSED if own.is_excused else _state(assignment, score, due, now)
            line.marks.append(Mark(assignment, score, state, due))
    return lines


def line_of(member: Member) -> Line:
    return lines_of(member.course, [member], list(member.course.assignments.all()))[0]


def mean_of(marks: Iterable[Mark]) -> float | None:
    counted = [mark.score.percent for mark in marks if mark.counts]
    return fmean(counted) if counted else None


def _state(assignment: Assignment, score: Score, due: datetime, now: datetime) -> State:
    if not score.total:
        return State.OPEN
    if score.done == score.total or (assignment.is_live and score.done):
        return State.LATE if score.late else State.DONE
    return State.MISSING if now >= closing_time(due) else State.OPEN


def _scores(
    course: Course, assignment: Assignment, members: list[Member], dues: list[datetime]
) -> Iterator[Score]:
    if assignment.is_live:
        held, turnouts = attendance.turnouts(assignment, members)
        return (formula.score_rooms(course, turnouts.get(m.pk, ()), held) for m in members)
    learner_ids = [member.learner_id for member in members if member.learner_id]
    read = _practice_work if assignment.kind == Kind.PRACTICE else _lesson_work
    total, answered = read(assignment, learner_ids)
    return (
        formula.score_questions(course, answered.get(member.learner_id or 0, ()), total, due)
        for member, due in zip(members, dues, strict=True)
    )


def _lesson_work(assignment: Assignment, ids: list[int]) -> tuple[int, dict[int, list[Answered]]]:
    tasks = assignment.lesson_file.lesson.task_ids if assignment.lesson_file else []
    rows = Attempt.objects.filter(
        learner__in=ids, lesson=assignment.series, task__in=tasks, finished__isnull=False
    ).values_list("learner", "finished", "solved", "first_try_right")
    answered = defaultdict(list)
    for learner, when, is_solved, is_right_first_time in rows:
        assert when is not None
        answered[learner].append(Answered(when, is_solved, is_right_first_time))
    return len(tasks), answered


def _practice_work(assignment: Assignment, ids: list[int]) -> tuple[int, dict[int, list[Answered]]]:
    return assignment.problem_set.count, {
        learner: [Answered(r.when, r.solved, r.right_first_time) for r in results if r.when]
        for learner, results in class_results(assignment.problem_set, ids).items()
    }
