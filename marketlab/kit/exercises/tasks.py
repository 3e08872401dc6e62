"""What every kind of task can do."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, ClassVar, NamedTuple

from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Record
from engines.prices import plain
from engines.scenario.fields import MAX_NUMBER
from marketlab.kit.exercises import prose
from marketlab.kit.exercises.marking import Answer as Answer
from marketlab.kit.exercises.scope import Scope
from marketlab.web.numbers import parse_number, read_number


class Verdict(NamedTuple):
    """A task's marking of an answer, with the scope in which to write about that answer."""

    is_right: bool
    given: str
    """The answer in plain words, for a gradebook."""
    feedback: SafeString
    """On a wrong answer."""
    scope: Scope
    """Knows the answer as `given`. Its run is the learner's own attempt, if they made one."""


class Task(Record, frozen=True, kw_only=True):
    """A question in a lesson. Its fields are the keys of a [steps.task] table in the file."""

    kind: ClassVar[str]
    template: ClassVar[str]
    """Draws the form's fields."""
    changes_the_run: ClassVar[bool] = False
    styles: ClassVar[tuple[str, ...]] = ()
    scripts: ClassVar[tuple[str, ...]] = ()
    """Static files that the form needs. Only a step with this kind of task loads them."""

    question: str
    hint: str
    solution: str
    otherwise: str = ""
    """The feedback on a mistake that the author did not foresee."""

    def mark(self, scope: Scope, answer: Answer) -> Verdict:
        """Raises `InputError` if this is no answer at all, which should not count as a try."""
        raise NotImplementedError

    def right_answer(self, scope: Scope) -> Answer:
        raise NotImplementedError

    def wrong_answers(self, scope: Scope) -> Iterator[tuple[Answer, str]]:
        """An example of each foreseen mistake, with the text of the feedback that it should get."""
        raise NotImplementedError

    def controls(self, scope: Scope, answer: Answer) -> dict[str, Any]:
        """The context of `template`. It must not give the answer away."""
        raise NotImplementedError

    def check(self, scope: Scope) -> None:
        """Raises `InputError` if what the author states is not what the engine gives."""

    def widget(self, scope: Scope, answer: Answer) -> SafeString:
        """The form's fields, filled in with `answer`."""
        return render_to_string(self.template, self.controls(scope, answer))

    def _wrong(self, scope: Scope, given: str, feedback: str, usual: str = "") -> Verdict:
        if text := feedback or self.otherwise:
            return Verdict(False, given, prose.paragraphs(text, scope), scope)
        return Verdict(
            False, given, sentence(usual or gettext("Look at the picture again.")), scope
        )


def right(scope: Scope, given: str) -> Verdict:
    return Verdict(True, given, SafeString(), scope)


def sentence(text: str) -> SafeString:
    return format_html("<p>{}</p>", text)


def typed_number(typed: str, label: str = "", near: Decimal | None = None) -> Decimal:
    """Give a right answer as `near`, so that 30,375 typed for 30 3/8 is asked for again."""
    number = parse_number(typed) if near is None else read_number(typed, near, label)
    if number is None or abs(number) > MAX_NUMBER:
        raise InputError(_("Type a number, such as 101, 10,000 or 50 3/8."), label)
    return number


def as_typed(value: object) -> str:
    return plain(value) if isinstance(value, Decimal) else str(value)
