"""A course's marks, worked out afresh from its members' work."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from enum import StrEnum
from statistics import fmean
from typing import NamedTuple

from django.utils import timezone

from engines.errors import Unavailable
from engines.simulation.activity import read_outline
from marketlab.courses import attendance, formula, solo_games
from marketlab.courses.formula import Answered, Score
from marketlab.courses.models import Allowance, Assignment, Course, Kind, Member, closing_time
from marketlab.lessons.models import Attempt
from marketlab.practice.sets import counted_results


class State(StrEnum):
    OPEN = "open"
    DONE = "done"
    LATE = "late"
    MISSING = "missing"
    EXCUSED = "excused"
    UNKNOWN = "unknown"
    """The work is stored, but grading it needs a newer version or a missing plug-in."""


class Mark(NamedTuple):
    """One student's result on one assignment."""

    assignment: Assignment
    score: Score
    state: State
    due: datetime
    counts_early: bool = False
    """Unfinished work under an extension counts once the class's does, if that helps the grade."""

    @property
    def counts(self) -> bool:
        return self.counts_early or self.state in (State.DONE, State.LATE, State.MISSING)

    @property
    def is_extended(self) -> bool:
        return self.due != self.assignment.due


class Line(NamedTuple):
    """One student's row of the gradebook."""

    member: Member
    marks: list[Mark]

    @property
    def has_unknown_marks(self) -> bool:
        return any(mark.state == State.UNKNOWN and mark.assignment.points for mark in self.marks)

    @property
    def grade(self) -> float | None:
        """None while a mark is unknown, because the average of the rest would be misleading."""
        if self.has_unknown_marks:
            return None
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
        applying = [allowances.get((member.pk, assignment.pk), usual) for member in members]
        # The class's date may since have been moved past a student's own.
        dues = [max(each.due or assignment.due, assignment.due) for each in applying]
        scores = _scores(course, assignment, members, dues)
        for line, score, own, due in zip(lines, scores, applying, dues, strict=True):
            state = State.EXCUSED if own.is_excused else _state(assignment, score, due, now)
            line.marks.append(Mark(assignment, score or Score(0, 0, 0), state, due))
    for line in lines:
        _count_extended_work(line, now)
    return lines


def line_of(member: Member) -> Line:
    return lines_of(member.course, [member], list(member.course.assignments.all()))[0]


def mean_of(marks: Iterable[Mark]) -> float | None:
    counted = [mark.score.percent for mark in marks if mark.counts]
    return fmean(counted) if counted else None


def _count_extended_work(line: Line, now: datetime) -> None:
    """Without its extension this work would count already, so leaving it out must cost nothing."""
    extended = [
        at
        for at, mark in enumerate(line.marks)
        if mark.state == State.OPEN and mark.score.done and now >= closing_time(mark.assignment.due)
    ]
    for at in sorted(extended, key=lambda at: -line.marks[at].score.percent):
        if (grade := line.grade) is not None and line.marks[at].score.percent > grade:
            line.marks[at] = line.marks[at]._replace(counts_early=True)


def _state(assignment: Assignment, score: Score | None, due: datetime, now: datetime) -> State:
    if score is None:
        return State.UNKNOWN
    if not score.total:
        return State.OPEN
    if score.done == score.total or (assignment.is_live and score.done):
        return State.LATE if score.late else State.DONE
    return State.MISSING if now >= closing_time(due) else State.OPEN


def _scores(
    course: Course, assignment: Assignment, members: list[Member], dues: list[datetime]
) -> list[Score | None]:
    """One for each member. They are all None if this installation cannot grade the work."""
    unknown: list[Score | None] = [None] * len(members)
    if assignment.is_live:
        try:
            held, turnouts = attendance.turnouts(assignment, members)
        except Unavailable:
            return unknown
        return [formula.score_rooms(course, turnouts.get(m.pk, ()), held) for m in members]
    if assignment.is_solo:
        rounds = sum(not plan.practice for plan in read_outline(assignment.activity_file).rounds)
        games = solo_games.results(assignment, members)
        return [
            formula.score_solo_games(course, games.get(member.pk, ()), rounds, due)
            for member, due in zip(members, dues, strict=True)
        ]
    learner_ids = [member.learner_id for member in members if member.learner_id]
    if assignment.kind == Kind.PRACTICE:
        total = assignment.problems["count"]
        answered = _practice_work(assignment.series, total, learner_ids)
    elif (tasks := assignment.task_ids) is not None:
        assignment.note_tasks()  # the lesson may have changed since it was assigned
        total, answered = len(tasks), _lesson_work(assignment.series, tasks, learner_ids)
    else:
        return unknown
    return [
        formula.score_questions(course, answered.get(member.learner_id or 0, ()), total, due)
        for member, due in zip(members, dues, strict=True)
    ]


def _lesson_work(slug: str, tasks: list[str], ids: list[int]) -> dict[int, list[Answered]]:
    rows = Attempt.objects.filter(
        learner__in=ids, lesson=slug, task__in=tasks, finished__isnull=False
    ).values_list("learner", "finished", "solved", "first_try_right")
    answered = defaultdict(list)
    for learner, when, is_solved, is_right_first_time in rows:
        assert when is not None
        answered[learner].append(Answered(when, is_solved, is_right_first_time))
    return answered


def _practice_work(series: str, count: int, ids: list[int]) -> dict[int, list[Answered]]:
    return {
        learner: [Answered(r.when, r.solved, r.right_first_time) for r in results if r.when]
        for learner, results in counted_results(series, count, ids).items()
    }
