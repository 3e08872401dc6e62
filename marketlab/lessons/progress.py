"""Records a learner's attempts, and sums them up for the path and for gradebooks."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Final, NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from marketlab.kit.exercises.tasks import Answer
from marketlab.lessons.models import Attempt, AttemptState, Learner

MAX_ATTEMPTS: Final = 5_000
MAX_WRONG_ANSWERS: Final = 5
MAX_GIVEN_LENGTH: Final = 200


@dataclass(frozen=True)
class Progress:
    """One learner in one lesson."""

    task_ids: Sequence[str]
    attempts: dict[str, Attempt]

    @property
    def total(self) -> int:
        return len(self.task_ids)

    @property
    def done(self) -> int:
        return sum(attempt.finished is not None for attempt in self.attempts.values())

    @property
    def solved(self) -> int:
        return sum(attempt.solved for attempt in self.attempts.values())

    @property
    def first_try_right(self) -> int:
        return sum(attempt.first_try_right for attempt in self.attempts.values())

    @property
    def is_complete(self) -> bool:
        return self.done == self.total

    @property
    def completed(self) -> datetime | None:
        times = [attempt.finished for attempt in self.attempts.values() if attempt.finished]
        return max(times) if times and self.is_complete else None


class TaskReport(NamedTuple):
    """A class on one task."""

    tried: int
    first_try_right: int
    solved: int
    solution_shown: int
    wrong_answers: list[tuple[str, int]]
    """With how many learners gave each, commonest first."""


def progress_of(learner: Learner | None, lesson: str, task_ids: Sequence[str]) -> Progress:
    if learner is None:
        return Progress(task_ids, {})
    return class_progress([learner.pk], lesson, task_ids)[learner.pk]


def class_progress(
    learner_ids: Iterable[int], lesson: str, task_ids: Sequence[str]
) -> dict[int, Progress]:
    found = {each: Progress(task_ids, {}) for each in learner_ids}
    for attempt in Attempt.objects.filter(learner__in=found, lesson=lesson, task__in=task_ids):
        found[attempt.learner_id].attempts[attempt.task] = attempt
    return found


def task_report(everyone: Iterable[Progress], task: str) -> TaskReport:
    attempts = [each.attempts[task] for each in everyone if task in each.attempts]
    return TaskReport(
        len(attempts),
        sum(attempt.first_try_right for attempt in attempts),
        sum(attempt.solved for attempt in attempts),
        sum(attempt.solution_shown for attempt in attempts),
        Counter(given for attempt in attempts for given in attempt.wrong_answers).most_common(),
    )


@transaction.atomic
def record_answer(
    learner: Learner, lesson: str, task: str, answer: Answer, *, is_right: bool, given: str
) -> None:
    attempt = _attempt(learner, lesson, task)
    if attempt.is_revealed:
        return
    if attempt.finished is None:
        attempt.tries += 1
        if is_right:
            attempt.solved, attempt.first_try_right = True, attempt.tries == 1
            attempt.finished = timezone.now()
        else:
            _note_wrong(attempt, [given[:MAX_GIVEN_LENGTH]])
    after_a_miss = (
        AttemptState.WRONG if attempt.stage == AttemptState.ASKED else AttemptState.HINTED
    )
    attempt.stage, attempt.answer = AttemptState.RIGHT if is_right else after_a_miss, dict(answer)
    attempt.save()


def show_hint(learner: Learner, lesson: str, task: str) -> None:
    missed = learner.attempts.filter(lesson=lesson, task=task, stage=AttemptState.WRONG)
    missed.update(stage=AttemptState.HINTED)


@transaction.atomic
def show_solution(learner: Learner, lesson: str, task: str) -> None:
    attempt = _attempt(learner, lesson, task)
    if attempt.finished is None:
        attempt.solution_shown, attempt.finished = True, timezone.now()
    attempt.stage, attempt.answer = AttemptState.SHOWN, {}
    attempt.save()


def start_again(learner: Learner, lesson: str) -> None:
    learner.attempts.filter(lesson=lesson).update(stage=AttemptState.ASKED, answer={})


def absorb(earlier: Attempt, later: Attempt) -> None:
    """Count another device's work on a task as further tries, never as a second first try."""
    if earlier.finished and earlier.finished <= later.started:
        return
    earlier.tries += later.tries
    _note_wrong(earlier, later.wrong_answers)
    if later.finished and (earlier.finished is None or later.finished < earlier.finished):
        earlier.finished, earlier.solved = later.finished, later.solved
        earlier.solution_shown = later.solution_shown
        earlier.stage, earlier.answer = later.stage, later.answer


def keep_latest(attempts: QuerySet[Attempt], count: int) -> None:
    oldest = attempts.order_by("-pk").values_list("pk", flat=True)[count:]
    Attempt.objects.filter(pk__in=list(oldest)).delete()


def _note_wrong(attempt: Attempt, given: Iterable[str]) -> None:
    distinct = dict.fromkeys([*attempt.wrong_answers, *given])
    attempt.wrong_answers = list(distinct)[:MAX_WRONG_ANSWERS]


def _attempt(learner: Learner, lesson: str, task: str) -> Attempt:
    learner.save(update_fields=["last_active"])
    attempt, is_new = learner.attempts.get_or_create(lesson=lesson, task=task)
    if is_new and not learner.is_kept:
        keep_latest(learner.attempts.all(), MAX_ATTEMPTS)
    return attempt
