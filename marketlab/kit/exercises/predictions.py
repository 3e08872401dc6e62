"""Tasks that ask what the engine will do: an option, a number, a price or a trader."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, ClassVar

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Record
from engines.scenario.fields import MAX_NUMBER
from marketlab.kit.exercises import prose
from marketlab.kit.exercises.document import MAX_ENTRIES, inside
from marketlab.kit.exercises.formats import figure, written
from marketlab.kit.exercises.marking import too_high_or_low
from marketlab.kit.exercises.query import check_reads_a_run, evaluate, rounded
from marketlab.kit.exercises.scope import Scope
from marketlab.kit.exercises.tasks import Answer, Task, Verdict, as_typed, right, typed_number


class Option(Record, frozen=True):
    text: str
    right: bool = False
    when: str = ""
    """The condition under which the option is true."""
    feedback: str = ""


class Choice(Task, frozen=True, kw_only=True):
    kind = "choice"
    template = "lessons/tasks/choice.html"
    options: tuple[Option, ...]

    def mark(self, scope: Scope, answer: Answer) -> Verdict:
        option = {str(at): each for at, each in enumerate(self.options)}.get(
            answer.get("answer", "")
        )
        if option is None:
            raise InputError(_("Choose an answer first."))
        given = prose.plain_text(option.text, scope)
        if option.when and scope.holds(option.when):
            return right(scope, given)
        return self._wrong(scope, given, option.feedback)

    def right_answer(self, scope: Scope) -> Answer:
        return {"answer": str([option.right for option in self.options].index(True))}

    def wrong_answers(self, scope: Scope) -> Iterator[tuple[Answer, str]]:
        for at, option in enumerate(self.options):
            if not option.right:
                yield {"answer": str(at)}, option.feedback

    def controls(self, scope: Scope, answer: Answer) -> dict[str, Any]:
        texts = [prose.phrase(option.text, scope) for option in self.options]
        options = [(str(at), text) for at, text in enumerate(texts)]
        return {"options": options, "answer": answer.get("answer")}

    def check(self, scope: Scope) -> None:
        if sum(option.right for option in self.options) != 1:
            raise InputError(_("mark exactly one option with right = true"), "options")
        for at, option in enumerate(self.options):
            with inside(f"options[{at}]"):
                if not (option.when if option.right else option.feedback):
                    raise InputError(_('the right option needs "when", and a wrong one "feedback"'))
                if option.when and bool(scope.ask(option.when)) != option.right:
                    raise InputError(
                        _("the engine disagrees: %(query)s is %(truth)s"),
                        query=option.when,
                        truth=str(not option.right).lower(),
                    )


class WrongValue(Record, frozen=True):
    answer: str
    feedback: str


class _Value(Task, frozen=True, kw_only=True):
    """A task whose right answer is the value of the query in `answer`."""

    answer: str
    stated: Any = None
    """The answer as the author or the source has it."""
    mistakes: tuple[WrongValue, ...] = ()

    def right_answer(self, scope: Scope) -> Answer:
        return {"answer": as_typed(self._expected(scope, self.answer))}

    def wrong_answers(self, scope: Scope) -> Iterator[tuple[Answer, str]]:
        for mistake in self.mistakes:
            yield {"answer": as_typed(self._expected(scope, mistake.answer))}, mistake.feedback

    def check(self, scope: Scope) -> None:
        with inside("answer"):
            check_reads_a_run(self.answer)
            actual = self._expected(scope, self.answer)
        if self.stated is not None and as_typed(self.stated) != as_typed(actual):
            raise InputError(
                _("the file states %(stated)s, but the engine gives %(actual)s"),
                "stated",
                stated=as_typed(self.stated),
                actual=as_typed(actual),
            )

    def _expected(self, scope: Scope, query: str) -> Any:
        return evaluate(query, scope)

    def _matches(self, given: Any, expected: Any) -> bool:
        return bool(given == expected)

    def _judge(self, scope: Scope, given: Any, text: str, usual: str = "") -> Verdict:
        scope = scope.knowing(given=given)
        if self._matches(given, self._expected(scope, self.answer)):
            return right(scope, text)
        made = (m for m in self.mistakes if self._matches(given, self._expected(scope, m.answer)))
        return self._wrong(scope, text, next((mistake.feedback for mistake in made), ""), usual)


class Number(_Value, frozen=True, kw_only=True):
    kind = "number"
    template = "lessons/tasks/number.html"
    label: str
    tolerance: Decimal = Decimal(0)

    def mark(self, scope: Scope, answer: Answer) -> Verdict:
        expected = self._expected(scope, self.answer)
        given = typed_number(answer.get("answer", ""), near=expected)
        usual = too_high_or_low(given, expected)
        return self._judge(scope, given, figure(given), usual)

    def controls(self, scope: Scope, answer: Answer) -> dict[str, Any]:
        return {"label": prose.phrase(self.label, scope), "answer": answer.get("answer", "")}

    def check(self, scope: Scope) -> None:
        super().check(scope)
        exact = scope.ask(self.answer)
        if not self._matches(rounded(exact, 4), exact):
            raise InputError(_('nobody can type %(value)s; set a "tolerance"'), value=exact)

    def _expected(self, scope: Scope, query: str) -> Decimal:
        value = evaluate(query, scope)
        if not isinstance(value, Decimal) or abs(value) > MAX_NUMBER:
            raise InputError(_("%(query)s is not a number in range"), query=query)
        return rounded(value, 8)

    def _matches(self, given: Any, expected: Any) -> bool:
        return bool(abs(given - expected) <= self.tolerance)


class _Pick(_Value, frozen=True, kw_only=True):
    """The learner clicks in the picture, or chooses from the same candidates under the question."""

    form: ClassVar[str]
    among: str

    def mark(self, scope: Scope, answer: Answer) -> Verdict:
        given = self._candidates(scope).get(answer.get("answer", ""))
        if given is None:
            raise InputError(_("Choose an answer first."))
        return self._judge(scope, given, written(given, self.form, scope.run))

    def controls(self, scope: Scope, answer: Answer) -> dict[str, Any]:
        candidates = self._candidates(scope).items()
        return {
            "options": [(key, written(each, self.form, scope.run)) for key, each in candidates],
            "price_labels": scope.run.parts.price_labels,
            "answer": answer.get("answer"),
        }

    def _candidates(self, scope: Scope) -> dict[str, Any]:
        found = evaluate(self.among, scope)
        if not isinstance(found, list) or len(set(map(as_typed, found))) > MAX_ENTRIES:
            raise InputError(_("expected a list of up to %(limit)s"), "among", limit=MAX_ENTRIES)
        return {as_typed(each): each for each in found if each is not None}


class PickPrice(_Pick, frozen=True, kw_only=True):
    kind = "price"
    template = "lessons/tasks/price.html"
    form = "price"


class PickTrader(_Pick, frozen=True, kw_only=True):
    kind = "trader"
    template = "lessons/tasks/trader.html"
    form = "number"
