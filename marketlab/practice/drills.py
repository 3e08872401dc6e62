"""A learner's record in endless practice: their latest problems of each kind and level."""

from collections import defaultdict
from secrets import randbelow
from typing import Final, NamedTuple

from django.dispatch import receiver
from django.urls import reverse

from marketlab.lessons.learners import merging
from marketlab.lessons.models import Attempt, Learner
from marketlab.lessons.progress import keep_latest

KEPT: Final = 20
"""For each kind and level. All of them together stay far below a learner's cap on attempts."""
RUN_TO_MASTER: Final = 3
MAX_SEED: Final = 999_999_999

_PREFIX: Final = "drill/"


class Record(NamedTuple):
    """A learner's latest attempts at one kind and level."""

    attempts: list[Attempt]
    """Oldest first."""

    @property
    def streak(self) -> int:
        """How many of the latest were right first time."""
        return self._streaks()[-1]

    @property
    def is_mastered(self) -> bool:
        return max(self._streaks()) >= RUN_TO_MASTER

    def _streaks(self) -> list[int]:
        streaks = [0]
        for attempt in self.attempts:
            streaks.append(streaks[-1] + 1 if attempt.first_try_right else 0)
        return streaks


def series(kind: str, level: int) -> str:
    return f"{_PREFIX}{kind}/{level}"


def records(learner: Learner | None) -> defaultdict[str, Record]:
    """By series."""
    found = defaultdict[str, Record](lambda: Record([]))
    if learner:
        for attempt in learner.attempts.filter(lesson__startswith=_PREFIX).order_by("pk"):
            found[attempt.lesson].attempts.append(attempt)
    return found


def forget_oldest(learner: Learner, name: str) -> None:
    keep_latest(learner.attempts.filter(lesson=name), KEPT)


@receiver(merging)
def _keep_to_the_limit(target: Learner, **_signal: object) -> None:
    for name, record in records(target).items():
        if len(record.attempts) > KEPT:
            forget_oldest(target, name)


def fresh_url(kind: str, level: int) -> str:
    return reverse("practice-problem", args=[kind, level, randbelow(MAX_SEED + 1)])
