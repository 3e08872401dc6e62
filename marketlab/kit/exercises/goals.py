"""Tasks in which the learner changes the run. Any change that reaches the goal is right."""

from collections.abc import Iterator, Sequence
from typing import Any

import msgspec
from django.utils.translation import gettext

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Command, Record, Refused, Wait, by_tag
from engines.registry import engine_named
from engines.scenario import Scenario, fields
from engines.scenario.reader import read_step
from engines.scenario.syntax import Pairs
from marketlab.kit.exercises import prose
from marketlab.kit.exercises.document import MAX_ENTRIES, inside
from marketlab.kit.exercises.facts import Facts
from marketlab.kit.exercises.runs import reordered
from marketlab.kit.exercises.scope import Scope
from marketlab.kit.exercises.tasks import (
    Answer,
    Task,
    Verdict,
    as_typed,
    right,
    sentence,
    typed_number,
)
from marketlab.kit.narrator import paragraph
from marketlab.web.numbers import parse_number

MAX_WAIT_SECONDS = 86_400


class WrongAttempt(Record, frozen=True):
    when: str
    example: Any
    feedback: str


class Goal(Task, frozen=True, kw_only=True):
    """A task whose answer makes a new scenario. It is right if the query `goal` holds there."""

    changes_the_run = True
    goal: str
    example: Any
    mistakes: tuple[WrongAttempt, ...] = ()

    def attempt(self, scope: Scope, answer: Answer) -> tuple[Scenario, Any]:
        """The scenario that the answer makes, and the answer as queries know it."""
        raise NotImplementedError

    def as_answer(self, example: object) -> Answer:
        """An example from the file, as the form would send it."""
        given = fields.members(example, "example", fold_case=False)
        return {key: as_typed(value) for key, value in given.items()}

    def mark(self, scope: Scope, answer: Answer) -> Verdict:
        scenario, given = self.attempt(scope, answer)
        tried = scope.about(Facts.of(scenario)).knowing(given=given)
        words = tried.run.timeline.words
        own = [
            step for step in scenario.steps if not any(step is s for s in scope.run.scenario.steps)
        ]
        text = paragraph(map(words.command, own)) or ", ".join(given)
        if tried.holds(self.goal):
            return right(tried, text)
        for turn in tried.run.timeline.turns:
            for event in turn.events:
                if isinstance(event, Refused) and turn.command in own:
                    return Verdict(False, text, sentence(words.why(event)), tried)
        feedback = next((each.feedback for each in self.mistakes if tried.holds(each.when)), "")
        usual = gettext("That misses the goal. The picture shows what happened instead.")
        return self._wrong(tried, text, feedback, usual)

    def right_answer(self, scope: Scope) -> Answer:
        return self.as_answer(self.example)

    def wrong_answers(self, scope: Scope) -> Iterator[tuple[Answer, str]]:
        for mistake in self.mistakes:
            yield self.as_answer(mistake.example), mistake.feedback

    def check(self, scope: Scope) -> None:
        # Marking treats a faulty query as false, so try each query on an example that meets it.
        cases = [("goal", self.goal, self.example)]
        cases += [(f"mistakes[{at}]", m.when, m.example) for at, m in enumerate(self.mistakes)]
        for place, query, example in cases:
            with inside(place):
                if not self.mark(scope, self.as_answer(example)).scope.ask(query):
                    raise InputError(_("the example does not meet %(query)s"), query=query)


def inserted(scope: Scope, steps: Sequence[Command]) -> Scenario:
    """The run with `steps` where the picture stands, in place of later ones with the same ids."""
    scenario = scope.run.scenario
    count = len(scope.run.timeline.steps_until(scope.position))
    taken = {(type(step), step.named_id) for step in steps}
    later = (s for s in scenario.steps[count:] if (type(s), s.named_id or "") not in taken)
    changed = (*scenario.steps[:count], *steps, *later)
    return msgspec.structs.replace(scenario, steps=changed, title="", expect=None)


def command_from(scope: Scope, table: dict[str, object]) -> Command:
    known = by_tag(engine_named(scope.run.scenario.market).command_types)
    step = read_step(Pairs(table.items()), known, "step")
    if isinstance(step, Wait) and step.seconds > MAX_WAIT_SECONDS:
        raise InputError(_("Wait no more than %(limit)s seconds."), limit=f"{MAX_WAIT_SECONDS:,}")
    return step


class Pick(Record, frozen=True):
    value: Any
    text: str


class Blank(Record, frozen=True):
    """One field of a `Send` task's form: a number, or a choice among `options`."""

    name: str
    label: str
    optional: bool = False
    options: tuple[Pick, ...] = ()

    def read(self, scope: Scope, typed: str, example: str = "") -> object:
        label = prose.plain_text(self.label, scope)
        if self.optional and not typed.strip():
            return None
        if not self.options:
            return typed_number(typed, label, parse_number(example))
        for option in self.options:
            if as_typed(option.value) == typed:
                return option.value
        raise InputError(_("Choose an answer first."), label)


class Send(Goal, frozen=True, kw_only=True):
    """Any steps of the market, with "?name" wherever the learner fills in a blank."""

    kind = "send"
    template = "lessons/tasks/send.html"
    send: Any
    blanks: tuple[Blank, ...]

    def attempt(self, scope: Scope, answer: Answer) -> tuple[Scenario, Any]:
        example = self.as_answer(self.example)
        given = {
            each.name: each.read(scope, answer.get(each.name, ""), example.get(each.name, ""))
            for each in self.blanks
        }
        filled = {f"?{name}": value for name, value in given.items()}
        steps = []
        for entry in fields.items(self.send, "send", MAX_ENTRIES):
            table = fields.members(entry, "send")
            for key, value in table.items():
                table[key] = filled.get(value, value) if isinstance(value, str) else value
            steps.append(command_from(scope, table))
        return inserted(scope, steps), given

    def controls(self, scope: Scope, answer: Answer) -> dict[str, Any]:
        return {
            "blanks": [
                {
                    "name": blank.name,
                    "label": prose.phrase(blank.label, scope),
                    "typed": answer.get(blank.name, ""),
                    "options": [
                        (as_typed(option.value), prose.phrase(option.text, scope))
                        for option in blank.options
                    ],
                }
                for blank in self.blanks
            ]
        }


class Arrange(Goal, frozen=True, kw_only=True):
    """The order in which some of the run's steps are entered."""

    kind = "arrange"
    template = "lessons/tasks/arrange.html"
    traders: tuple[str, ...]

    def attempt(self, scope: Scope, answer: Answer) -> tuple[Scenario, Any]:
        order = answer.get("answer", "").split("\n")
        if sorted(order) != sorted(self.traders):
            raise InputError(_("Put each trader in the list once."))
        return reordered(scope.run.scenario, order), order

    def as_answer(self, example: object) -> Answer:
        return {"answer": "\n".join(fields.convert(example, tuple[str, ...], "example"))}

    def controls(self, scope: Scope, answer: Answer) -> dict[str, Any]:
        order = answer.get("answer", "").split("\n")
        return {"traders": order if sorted(order) == sorted(self.traders) else self.traders}
