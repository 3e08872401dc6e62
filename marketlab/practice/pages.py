"""The parts of the practice pages that need an engine. Call these functions in a worker."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from django.http import QueryDict
from django.template.loader import render_to_string

from marketlab.kit.exercises.facts import Facts
from marketlab.kit.exercises.marking import Answer, Marked
from marketlab.kit.exercises.problem import Problem, ProblemKind, Table, Unit
from marketlab.kit.exercises.scope import Scope
from marketlab.kit.exercises.tasks import sentence
from marketlab.kit.registry import market_named
from marketlab.lessons import figures, flow
from marketlab.lessons.lesson import Step
from marketlab.lessons.models import AttemptState
from marketlab.practice.catalog import problem_kinds
from marketlab.sandbox.links import sandbox_url
from marketlab.web.numbers import MAX_TYPED_LENGTH

_TO_THE_END = Step(id="practice", title="", text="", until="end")
"""Lessons' figures take their options from a step. This one plays a run to its end."""


@dataclass(frozen=True)
class ProblemExercise(flow.Exercise[Marked]):
    """The problem that one seed gives."""

    kind_name: str
    level: int
    seed: str

    @property
    def kind(self) -> ProblemKind:
        return problem_kinds()[self.kind_name]

    @cached_property
    def problem(self) -> Problem:
        return self.kind.problem(self.level, self.seed)

    def read_answer(self, form: QueryDict) -> Answer:
        typed = form.get("answer", "").replace("\0", "")
        if len(typed) > MAX_TYPED_LENGTH:
            raise flow.TooLong(MAX_TYPED_LENGTH)
        return {"answer": typed}

    def mark(self, answer: Answer) -> Marked:
        mark = self.problem.mark(answer.get("answer", ""))
        return mark._replace(feedback=mark.feedback and sentence(mark.feedback))

    def question(self) -> str:
        return sentence(self.problem.question)

    def widget(self, answer: Answer) -> str:
        asks_for, typed = self.problem.asks_for, answer.get("answer", "")
        if isinstance(asks_for, Unit):
            context = {"label": asks_for.label, "answer": typed}
            return render_to_string("lessons/tasks/number.html", context)
        options = {"options": list(asks_for.items()), "answer": typed}
        return render_to_string("lessons/tasks/trader.html", options)

    def hint(self) -> str:
        return sentence(str(self.kind.hint))

    def open_figure(self, mark: Marked | None) -> str:
        shown = Facts.of(self.problem.shown.scenario)
        if not self.kind.picture:
            return figures.still(_TO_THE_END, Scope(shown, shown.position))
        picture = market_named(shown.scenario.market).sandbox.picture(shown.moment)
        return render_to_string(self.kind.picture, picture)

    def solution(self, mark: Marked | None) -> flow.Solution:
        problem = self.problem
        run = Facts.of(problem.run.scenario)
        start = run.timeline.position_after(len(problem.shown.scenario.steps))
        context = {"working": problem.working, "sandbox_url": sandbox_url(run.scenario, start)}
        return flow.Solution(
            problem.solution,
            render_to_string("practice/solution.html", context),
            figures.playing(_TO_THE_END, Scope(run, start)),
        )


class ProblemPage(NamedTuple):
    market: str
    story: str
    tables: Sequence[Table]
    rules: Sequence[str]
    exercise: flow.DrawnExercise


def problem_page(exercise: ProblemExercise, state: AttemptState, answer: Answer) -> ProblemPage:
    problem, drawn = exercise.problem, flow.draw(exercise, state, answer)
    market = problem.run.scenario.market
    return ProblemPage(market, problem.story, problem.tables, problem.rules, drawn)


def sheet(names: Sequence[str], level: int, seed: str, *, with_key: bool) -> list[dict[str, Any]]:
    """A worksheet's problems. Rules that were printed already are pointed to, not repeated."""
    entries: list[dict[str, Any]] = []
    first_with: dict[tuple[str, ...], int] = {}
    for number, name in enumerate(names, start=1):
        problem = problem_kinds()[name].problem(level, f"sheet/{seed}/{number}")
        asks_for, first = problem.asks_for, first_with.setdefault(tuple(problem.rules), number)
        entry = {
            "title": str(problem_kinds()[name].title),
            "story": problem.story,
            "tables": problem.tables,
            "rules": problem.rules,
            "rules_in": first if first < number else None,
            "question": sentence(problem.question),
            "unit": str(asks_for.label) if isinstance(asks_for, Unit) else "",
            "options": [] if isinstance(asks_for, Unit) else list(asks_for.values()),
        }
        key = {"given": problem.solution, "working": problem.working}
        entries.append(entry | key if with_key else entry)
    return entries
