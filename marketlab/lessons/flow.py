"""How a learner works through an exercise, whether a lesson's task or a practice problem.

    asked ── wrong answer ──> wrong ── a hint, or a second wrong answer ──> hinted
    hinted ── asks for the solution ──> shown
    asked, wrong or hinted ── right answer ──> right

An instructor may ask for the solution at any time. Something that cannot be marked, such as an
empty field, is not a try: the learner is told why, and nothing is stored.
"""

from contextlib import suppress
from typing import NamedTuple, Protocol, TypeVar

from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext as _

from engines.errors import InputError
from marketlab.kit.exercises.marking import Answer, Marked
from marketlab.kit.exercises.tasks import Verdict
from marketlab.lessons import learners, progress
from marketlab.lessons.models import Attempt, AttemptState
from marketlab.lessons.waiting import in_worker
from marketlab.web.errors import explain

MarkT = TypeVar("MarkT", bound=Marked | Verdict)


class Solution(NamedTuple):
    given: str
    """The right answer in plain words."""
    explanation: str
    figure: str


class Exercise(Protocol[MarkT]):
    """One question. It is pickled for a worker, where all but `read_answer` run.

    The strings that it returns, a mark's `feedback` included, are safe HTML.
    """

    def read_answer(self, form: QueryDict) -> Answer:
        """The answer as it will be stored. Raises `TooLong`."""

    def mark(self, answer: Answer) -> MarkT:
        """Raises `InputError` if this is no answer at all."""

    def question(self) -> str: ...

    def widget(self, answer: Answer) -> str:
        """The form's fields, filled in with `answer`."""

    def hint(self) -> str: ...

    def open_figure(self, mark: MarkT | None) -> str:
        """The picture beside the open question, given the mark of the latest try, if any."""

    def solution(self, mark: MarkT | None) -> Solution:
        """Explains the learner's own right answer, or the author's if there is none."""


class TooLong(Exception):
    def __init__(self, limit: int) -> None:
        super().__init__(_("An answer may have up to %(limit)s characters.") % {"limit": limit})


class Rejection(NamedTuple):
    """Why something that the learner sent was not a try, and what to show in the form again."""

    reason: str
    answer: Answer


class DrawnExercise(NamedTuple):
    """What a page shows of an exercise. A part that the learner has not earned is empty."""

    question: str
    figure: str
    widget: str = ""
    feedback: str = ""
    hint: str = ""
    given: str = ""
    explanation: str = ""


def respond(request: HttpRequest, exercise: Exercise[MarkT], attempt: Attempt) -> Rejection | None:
    """Carries out a POST of lessons/exercise.html. `attempt` may be unsaved."""
    match request.POST.get("_do"):
        case "hint":
            if attempt.has_earned_hint:
                progress.show_hint(learners.learner(request), attempt.lesson, attempt.task)
        case "solution":
            if attempt.has_earned_solution or request.user.is_authenticated:
                progress.show_solution(learners.learner(request), attempt.lesson, attempt.task)
        case _:
            return _take_answer(request, exercise, attempt)
    return None


def draw(exercise: Exercise[MarkT], state: AttemptState, answer: Answer) -> DrawnExercise:
    """Call this in a worker."""
    mark = None
    if state not in (AttemptState.ASKED, AttemptState.SHOWN):
        with suppress(InputError):
            mark = exercise.mark(answer)
    if state in (AttemptState.RIGHT, AttemptState.SHOWN):
        # An answer that was right may no longer be, if the lesson's file has been replaced.
        solution = exercise.solution(mark if mark and mark.is_right else None)
        return DrawnExercise(
            exercise.question(),
            solution.figure,
            given=solution.given,
            explanation=solution.explanation,
        )
    return DrawnExercise(
        exercise.question(),
        exercise.open_figure(mark),
        widget=exercise.widget(answer),
        feedback=mark.feedback if mark else "",
        hint=exercise.hint() if state == AttemptState.HINTED else "",
    )


def _take_answer(
    request: HttpRequest, exercise: Exercise[MarkT], attempt: Attempt
) -> Rejection | None:
    try:
        answer = exercise.read_answer(request.POST)
    except TooLong as error:
        return Rejection(str(error), attempt.answer)
    mark = in_worker(_mark, exercise, answer)
    if isinstance(mark, Rejection):
        return mark
    learner = learners.learner(request)
    progress.record_answer(
        learner, attempt.lesson, attempt.task, answer, is_right=mark.is_right, given=mark.given
    )
    return None


def _mark(exercise: Exercise[MarkT], answer: Answer) -> Marked | Rejection:
    try:
        mark = exercise.mark(answer)
    except InputError as error:
        return Rejection(explain(error), answer)
    # A verdict holds a whole run, which is too much to send back from a worker.
    return Marked(mark.is_right, mark.given)
