"""A problem, and a kind of problem. A manifest's `practice` lists the market's kinds."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from random import Random
from typing import Final, NamedTuple

from django.utils.translation import gettext

from engines.errors import InputError
from engines.errors import gettext_noop as _
from marketlab.kit.exercises.marking import Marked, too_high_or_low
from marketlab.kit.exercises.played import Played
from marketlab.kit.exercises.tasks import typed_number
from marketlab.kit.story import Line
from marketlab.kit.types import Text

MAX_DRAWS: Final = 2_000

Value = Decimal | int | str


class Unit(NamedTuple):
    """What a typed answer counts."""

    label: Text
    write: Callable[[Decimal], str]
    suffixes: str
    """A pattern for what people type after the number, such as "shares?"."""


class Table(NamedTuple):
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    is_pictured: bool = False
    """Whether the picture shows all of it, so that only paper needs the table."""


class Slip(NamedTuple):
    """Where a typical mistake leads. One that happens to give the right answer is ignored."""

    value: Value
    feedback: str


@dataclass(frozen=True, kw_only=True)
class Problem:
    """`story`, `tables`, `rules` and `question` are enough to solve it, with no picture."""

    story: str
    tables: Sequence[Table]
    rules: Sequence[str]
    question: str
    answer: Value
    asks_for: Unit | dict[str, str]
    """A number's unit, or the options to choose from, as value -> text."""
    slips: Sequence[Slip]
    working: Sequence[Line]
    run: Played
    shown: Played
    """What has happened when the question is asked. The picture is drawn from this alone."""

    @property
    def solution(self) -> str:
        return self._written(self.answer)

    def mark(self, typed: str) -> Marked:
        """Raises `InputError` if this is no answer at all, which should not count as a try."""
        given = self._read(typed)
        if given == self.answer:
            return Marked(True, self.solution)
        foreseen = (slip.feedback for slip in self.slips if slip.value == given)
        return Marked(False, self._written(given), next(foreseen, self._usual_feedback(given)))

    def _read(self, typed: str) -> Value:
        if isinstance(self.asks_for, Unit):
            number = re.sub(f"(?i)({self.asks_for.suffixes})$", "", typed.strip())
            return typed_number(number, near=Decimal(self.answer))
        if typed not in self.asks_for:
            raise InputError(_("Choose an answer first."))
        return typed

    def _written(self, value: Value) -> str:
        if isinstance(self.asks_for, Unit):
            return self.asks_for.write(Decimal(value))
        return self.asks_for[str(value)]

    def _usual_feedback(self, given: Value) -> str:
        if isinstance(given, str):
            return gettext("Go through the rules again, one at a time.")
        return too_high_or_low(given, Decimal(self.answer))


@dataclass(frozen=True, kw_only=True)
class ProblemKind:
    name: str
    title: Text
    levels: tuple[Text, Text, Text]
    """What each level brings in."""
    hint: Text
    draw: Callable[[Random, int], Problem | None]
    """Makes a problem at a level, or None to draw again, if the numbers would teach nothing."""
    picture: str = ""
    """A template to draw the open question with, where the usual picture would answer it."""

    def problem(self, level: int, seed: str) -> Problem:
        chance = Random(f"{self.name}/{level}/{seed}")
        for _try in range(MAX_DRAWS):
            if problem := self.draw(chance, level):
                return problem
        raise RuntimeError(f"no {self.name} problem at level {level} from seed {seed}")
