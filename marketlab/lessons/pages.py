"""The parts of a lesson's pages that need an engine. Call these functions in a worker."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Final, NamedTuple

from django.http import QueryDict
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from marketlab.kit.exercises import prose
from marketlab.kit.exercises.scope import Scope
from marketlab.kit.exercises.tasks import Answer, Task, Verdict
from marketlab.lessons import figures, flow
from marketlab.lessons.catalog import LessonFile
from marketlab.lessons.lesson import Step
from marketlab.lessons.models import AttemptState
from marketlab.lessons.script import script_of
from marketlab.sandbox.links import sandbox_url

MAX_ANSWER_LENGTH: Final = 20_000


@dataclass(frozen=True)
class TaskExercise(flow.Exercise[Verdict]):
    """The task of one step of a lesson."""

    file: LessonFile
    index: int

    def read_answer(self, form: QueryDict) -> Answer:
        answer = {
            name.replace("\0", ""): "\n".join(values).replace("\0", "")
            for name, values in form.lists()
            if name not in ("csrfmiddlewaretoken", "_do", "_reached")
        }
        if sum(len(name) + len(typed) for name, typed in answer.items()) > MAX_ANSWER_LENGTH:
            raise flow.TooLong(MAX_ANSWER_LENGTH)
        return answer

    def mark(self, answer: Answer) -> Verdict:
        return self._task.mark(self._scope, answer)

    def question(self) -> str:
        return prose.paragraphs(self._task.question, self._scope)

    def widget(self, answer: Answer) -> str:
        return self._task.widget(self._scope, answer)

    def hint(self) -> str:
        return prose.paragraphs(self._task.hint, self._scope)

    def open_figure(self, mark: Verdict | None) -> str:
        if mark and self._task.changes_the_run:
            return figures.playing(self._step, mark.scope, _("Your attempt"))
        return figures.still(self._step, self._scope)

    def solution(self, mark: Verdict | None) -> flow.Solution:
        right = mark or self.mark(self._task.right_answer(self._scope))
        explanation = prose.paragraphs(self._task.solution, right.scope)
        return flow.Solution(right.given, explanation, figures.revealed(self._step, right.scope))

    @property
    def _step(self) -> Step:
        return self.file.lesson.steps[self.index]

    @property
    def _task(self) -> Task:
        assert self._step.task
        return self._step.task

    @cached_property
    def _scope(self) -> Scope:
        return script_of(self.file).scope(self._step.run, self._step.at)


class StepPage(NamedTuple):
    text: str
    markets: list[str]
    """Those whose style sheets the page needs."""
    figure: str
    exercise: flow.DrawnExercise | None


class FinishPage(NamedTuple):
    summary: str
    invitation: str
    sandbox_url: str
    emblem: str
    """A template's name."""


def step_page(file: LessonFile, index: int, state: AttemptState, answer: Answer) -> StepPage:
    return _step_page(file, index, state, tuple(answer.items()), get_language())


@lru_cache(maxsize=128)  # a class gives the same few answers
def _step_page(
    file: LessonFile,
    index: int,
    state: AttemptState,
    answer: tuple[tuple[str, str], ...],
    _language: str,
) -> StepPage:
    script, step = script_of(file), file.lesson.steps[index]
    scope = script.scope(step.run, step.at)
    markets = sorted({run.scenario.market for run in script.runs.values()})
    exercise = flow.draw(TaskExercise(file, index), state, dict(answer)) if step.task else None
    figure = exercise.figure if exercise else figures.revealed(step, scope)
    return StepPage(prose.paragraphs(step.text, scope), markets, figure, exercise)


def finish_page(file: LessonFile) -> FinishPage:
    lesson = file.lesson
    scope = script_of(file).scope(lesson.sandbox.run, lesson.sandbox.at)
    return FinishPage(
        summary=prose.paragraphs(lesson.summary, scope),
        invitation=prose.paragraphs(lesson.sandbox.text, scope),
        sandbox_url=sandbox_url(scope.run.scenario, scope.position),
        emblem=f"markets/{scope.run.scenario.market}/emblem.svg",
    )
