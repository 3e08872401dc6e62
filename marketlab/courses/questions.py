"""Which questions a class got wrong."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Final, NamedTuple

from django.urls import reverse
from django.utils.safestring import SafeString

from marketlab.courses.models import Assignment, Kind
from marketlab.kit.exercises import prose
from marketlab.lessons.catalog import LessonFile
from marketlab.lessons.progress import class_progress, task_report
from marketlab.lessons.script import script_of
from marketlab.practice.sets import KINDS, class_results

WRONG_ANSWERS_SHOWN: Final = 3
_DAMPING_TRIES: Final = 5


class Question(NamedTuple):
    """How a class did on one task of a lesson, or on one kind of problem."""

    assignment: Assignment
    key: str
    title: str
    url: str
    tried: int
    right_first_time: int
    solved: int
    wrong_answers: Sequence[tuple[str, int]] = ()

    @property
    def missed(self) -> int:
        return self.tried - self.right_first_time


def questions_of(assignment: Assignment) -> list[Question]:
    """A set has a line for each kind of problem, since each student has other numbers."""
    if assignment.why_unavailable:
        return []
    ids = [each.learner_id for each in assignment.course.members.all() if each.learner_id]
    if assignment.kind == Kind.PRACTICE:
        return _of_set(assignment, ids)
    file = assignment.lesson_file
    return _of_lesson(assignment, file, ids) if file else []


def most_missed_first(questions: list[Question]) -> list[Question]:
    """By the share of students who missed it. Extra tries are assumed, so that a question which
    only one student tried, and missed, does not lead the list."""
    return sorted(questions, key=lambda each: -each.missed / (each.tried + _DAMPING_TRIES))


def wordings(file: LessonFile) -> dict[str, SafeString]:
    """Each question as students read it. It runs the engines, so call it in a worker."""
    return {
        step.id: prose.paragraphs(step.task.question, script_of(file).scope(step.run, step.at))
        for step in file.lesson.steps
        if step.task
    }


def _of_lesson(assignment: Assignment, file: LessonFile, ids: list[int]) -> list[Question]:
    everyone = class_progress(ids, file.slug, file.lesson.task_ids).values()
    reports = [(step, task_report(everyone, step.id)) for step in file.lesson.steps if step.task]
    return [
        Question(
            assignment,
            step.id,
            file.heading(step.title),
            reverse("lesson-step", args=[file.slug, step.id]),
            report.tried,
            report.first_try_right,
            report.solved,
            report.wrong_answers[:WRONG_ANSWERS_SHOWN],
        )
        for step, report in reports
    ]


def _of_set(assignment: Assignment, ids: list[int]) -> list[Question]:
    tried = defaultdict(list)
    for results in class_results(assignment.problem_set, ids).values():
        for result in results:
            if result.attempted:
                tried[result.kind].append(result)
    return [
        Question(
            assignment,
            kind,
            str(KINDS[kind]),
            "",
            len(tried[kind]),
            sum(result.right_first_time for result in tried[kind]),
            sum(result.solved for result in tried[kind]),
        )
        for kind in dict.fromkeys(assignment.problem_set.order)
    ]
