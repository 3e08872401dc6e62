"""The parts of a lesson's pages that need an engine. These functions run in a worker."""

from functools import lru_cache
from typing import Any, NamedTuple

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from engines.errors import InputError
from marketlab.kit.exercises import prose
from marketlab.kit.exercises.tasks import Answer
from marketlab.lessons import figures
from marketlab.lessons.catalog import LessonFile
from marketlab.lessons.models import Stage
from marketlab.lessons.script import script_of
from marketlab.sandbox.links import sandbox_url
from marketlab.web.errors import explain


class Marked(NamedTuple):
    is_right: bool = False
    given: str = ""
    problem: str = ""
    """Why this was no answer at all."""


def mark(file: LessonFile, index: int, answer: Answer) -> Marked:
    step = file.lesson.steps[index]
    assert step.task
    try:
        verdict = step.task.mark(script_of(file).scope(step.run, step.at), answer)
    except InputError as error:
        return Marked(problem=explain(error))
    return Marked(verdict.is_right, verdict.given)


def step_screen(file: LessonFile, index: int, stage: str, answer: Answer) -> dict[str, Any]:
    return _step_screen(file, index, stage, tuple(answer.items()), get_language())


@lru_cache(maxsize=128)  # a class gives the same few answers
def _step_screen(
    file: LessonFile, index: int, stage: str, typed: tuple[tuple[str, str], ...], _language: str
) -> dict[str, Any]:
    script, step, answer = script_of(file), file.lesson.steps[index], dict(typed)
    scope, task = script.scope(step.run, step.at), step.task
    markets = sorted({run.scenario.market for run in script.runs.values()})
    screen: dict[str, Any] = {"text": prose.paragraphs(step.text, scope), "markets": markets}
    if task is None:
        return screen | {"figure": figures.revealed(step, scope)}
    screen["question"] = prose.paragraphs(task.question, scope)
    is_revealed = stage in (Stage.RIGHT, Stage.SHOWN)
    try:
        verdict = None if stage in (Stage.ASKED, Stage.SHOWN) else task.mark(scope, answer)
    except InputError:
        verdict = None
    if is_revealed:
        # A replaced file may no longer accept the stored answer.
        if verdict is None or not verdict.is_right:
            answer = dict(task.right_answer(scope))
            verdict = task.mark(scope, answer)
        return screen | {
            "given": verdict.given,
            "solution": prose.paragraphs(task.solution, verdict.scope),
            "figure": figures.revealed(step, verdict.scope),
        }
    screen["widget"] = task.widget(scope, answer)
    screen["feedback"] = verdict and verdict.feedback
    screen["hint"] = stage == Stage.HINTED and prose.paragraphs(task.hint, scope)
    if verdict and task.changes_the_run:
        return screen | {"figure": figures.playing(step, verdict.scope, _("Your attempt"))}
    return screen | {"figure": figures.still(step, scope)}


def finish_screen(file: LessonFile) -> dict[str, Any]:
    lesson = file.lesson
    scope = script_of(file).scope(lesson.sandbox.run, lesson.sandbox.at)
    return {
        "summary": prose.paragraphs(lesson.summary, scope),
        "invitation": prose.paragraphs(lesson.sandbox.text, scope),
        "sandbox_url": sandbox_url(scope.run.scenario, scope.position),
        "emblem": f"markets/{scope.run.scenario.market}/emblem.svg",
    }
