"""Sets of problems that a course assigns. Every learner gets the same kinds, with other numbers.

A learner's numbers come from a keyed hash that never leaves the server, so no worksheet or drill
can be made to show them.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256
from random import Random
from typing import Any, Final, NamedTuple, cast

from django.core.signing import Signer
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext_lazy

from engines.errors import InputError, Unavailable
from engines.errors import gettext_noop as _
from marketlab.kit.types import Text
from marketlab.lessons.models import Attempt, Learner
from marketlab.practice.catalog import problem_kinds

# Lazy, because models import this module before the markets have been checked.
KINDS: Final = cast(
    dict[str, Text],
    SimpleLazyObject(lambda: {name: kind.title for name, kind in problem_kinds().items()}),
)
LEVELS: Final[dict[int, Text]] = {
    1: gettext_lazy("Warm-up"),
    2: gettext_lazy("Standard"),
    3: gettext_lazy("Challenge"),
}
MAX_COUNT: Final = 30
MAX_SEED: Final = 2**63 - 1

_SALT: Final = "marketlab.practice"


@dataclass(frozen=True)
class ProblemSet:
    """Store `as_json()`, and read it back with `ProblemSet(**stored)`.

    Work is recorded under all four fields: give each assignment a seed of its own, and note that
    changing any field makes a new set. Bad values raise `InputError`, which is `Unavailable` for
    a kind that no installed market has.
    """

    kinds: tuple[str, ...]
    level: int
    count: int
    seed: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "kinds", tuple(sorted(set(self.kinds))))
        if not self.kinds:
            raise InputError(_("Choose at least one of the listed kinds of problem."))
        if missing := [kind for kind in self.kinds if kind not in KINDS]:
            raise Unavailable(
                _(
                    'This practice set needs problems of the kind "%(kind)s", whose plug-in is not '
                    "installed or did not load. Nothing is lost: it opens again when the plug-in "
                    "is back."
                ),
                kind=missing[0],
            )
        if self.level not in LEVELS:
            raise InputError(_("Choose one of the listed levels."))
        if not 1 <= self.count <= MAX_COUNT:
            raise InputError(_("A set has from 1 to %(limit)s problems."), limit=MAX_COUNT)
        if not 0 <= self.seed <= MAX_SEED:
            raise InputError(_("A seed is a whole number up to %(limit)s."), limit=MAX_SEED)

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {"kinds": list(self.kinds)}

    @property
    def order(self) -> list[str]:
        """The kind of each problem. Kinds come up equally often, as far as the count allows."""
        dealt = Random(self.seed).sample(self.kinds, len(self.kinds))
        chosen = (dealt[at % len(dealt)] for at in range(self.count))
        return sorted(chosen, key=list(KINDS).index)

    @property
    def series(self) -> str:
        """The name that its attempts are kept under."""
        identity = f"{','.join(self.kinds)}/{self.level}/{self.count}/{self.seed}"
        return f"set/{sha256(identity.encode()).hexdigest()[:32]}"


class Result(NamedTuple):
    """One learner on one problem."""

    kind: str
    attempted: bool
    right_first_time: bool
    solved: bool
    when: datetime | None
    """When it was solved or its solution was shown. None while it is open."""


def set_url(problem_set: ProblemSet) -> str:
    token = Signer(salt=_SALT, sep=".").sign_object(problem_set.as_json(), compress=True)
    return reverse("practice-set", args=[token])


def read_token(token: str) -> ProblemSet:
    """Raises `BadSignature` for a set that this site did not make, and `Unavailable`."""
    return ProblemSet(**Signer(salt=_SALT, sep=".").unsign_object(token))


def class_results(
    problem_set: ProblemSet, learners: Iterable[Learner | int]
) -> dict[int, list[Result]]:
    """Learner's id -> a result for each problem, in order. It takes one query."""
    ids = [each if isinstance(each, int) else each.pk for each in learners]
    made, order = _attempts(problem_set.series, ids), list(enumerate(problem_set.order, start=1))
    return {each: [_result(kind, made[each, number]) for number, kind in order] for each in ids}


def counted_results(series: str, count: int, ids: list[int]) -> dict[int, list[Result]]:
    """Like `class_results`, but with no kinds, so that it works while a plug-in is missing."""
    made, numbers = _attempts(series, ids), range(1, count + 1)
    return {each: [_result("", made[each, number]) for number in numbers] for each in ids}


def attempts_of(problem_set: ProblemSet, learner: Learner) -> list[Attempt]:
    """One for each problem, unsaved if it is untried. Its `task` is the problem's secret seed.

    The seed is stored so that a problem keeps its numbers when two devices' progress is joined.
    """
    made, series = _attempts(problem_set.series, [learner.pk]), problem_set.series
    return [
        _counted(made[learner.pk, number])
        or Attempt(lesson=series, task=f"{number}/{secret_seed(series, learner.code, number)}")
        for number in range(1, problem_set.count + 1)
    ]


def secret_seed(*parts: object) -> str:
    return salted_hmac(_SALT, repr(parts), algorithm="sha256").hexdigest()[:24]


def _attempts(series: str, ids: list[int]) -> dict[tuple[int, int], list[Attempt]]:
    """By learner and number, oldest first. Only joining two devices leaves more than one."""
    made = defaultdict(list)
    rows = Attempt.objects.filter(learner__in=ids, lesson=series)
    for attempt in rows.order_by("pk"):
        made[attempt.learner_id, int(attempt.task.partition("/")[0])].append(attempt)
    return made


def _counted(attempts: list[Attempt]) -> Attempt | None:
    return min(attempts, key=lambda attempt: attempt.finished is None, default=None)


def _result(kind: str, attempts: list[Attempt]) -> Result:
    counted = _counted(attempts)
    if counted is None:
        return Result(kind, False, False, False, None)
    return Result(kind, True, attempts[0].first_try_right, counted.solved, counted.finished)
