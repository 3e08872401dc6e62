"""The parts of the practice pages that need an engine. These functions run in a worker."""

from collections.abc import Sequence
from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from engines.errors import InputError
from marketlab.kit.exercises.facts import Facts
from marketlab.kit.exercises.problem import Problem, ProblemKind, Unit
from marketlab.kit.exercises.scope import Scope
from marketlab.kit.exercises.tasks import sentence
from marketlab.kit.registry import market_named
from marketlab.lessons import figures, screens
from marketlab.lessons.lesson import Step
from marketlab.lessons.models import Stage
from marketlab.practice.catalog import problem_kinds
from marketlab.sandbox.links import sandbox_url
from marketlab.web.errors import explain

_TO_THE_END = Step(id="practice", title="", text="", until="end")


def mark(name: str, level: int, seed: str, typed: str) -> screens.Marked:
    try:
        marked = problem_kinds()[name].problem(level, seed).mark(typed)
    except InputError as error:
        return screens.Marked(problem=explain(error))
    return screens.Marked(marked.is_right, marked.given)


def problem_screen(name: str, level: int, seed: str, stage: str, typed: str) -> dict[str, Any]:
    kind = problem_kinds()[name]
    problem = kind.problem(level, seed)
    screen = _question(problem)
    if stage in (Stage.RIGHT, Stage.SHOWN):
        return screen | _key(problem) | _replay(problem)
    try:
        feedback = "" if stage == Stage.ASKED else problem.mark(typed).feedback
    except InputError:
        feedback = ""
    return screen | {
        "widget": _widget(problem, typed),
        "feedback": feedback and sentence(feedback),
        "hint": stage == Stage.HINTED and sentence(str(kind.hint)),
        "figure": _still(kind, problem),
    }


def sheet(names: Sequence[str], level: int, seed: str, *, with_key: bool) -> list[dict[str, Any]]:
    """A worksheet's problems. Rules that were printed already are pointed to, not repeated."""
    entries: list[dict[str, Any]] = []
    first_with: dict[tuple[str, ...], int] = {}
    for number, name in enumerate(names, start=1):
        problem = problem_kinds()[name].problem(level, f"sheet/{seed}/{number}")
        asks_for, first = problem.asks_for, first_with.setdefault(tuple(problem.rules), number)
        entry = _question(problem) | {
            "title": str(problem_kinds()[name].title),
            "rules_in": first if first < number else None,
            "unit": str(asks_for.label) if isinstance(asks_for, Unit) else "",
            "options": [] if isinstance(asks_for, Unit) else list(asks_for.values()),
        }
        entries.append(entry | _key(problem) if with_key else entry)
    return entries


def _question(problem: Problem) -> dict[str, Any]:
    return {
        "market": problem.run.scenario.market,
        "story": problem.story,
        "tables": problem.tables,
        "rules": problem.rules,
        "question": sentence(problem.question),
    }


def _key(problem: Problem) -> dict[str, Any]:
    return {"given": problem.solution, "working": problem.working}


def _widget(problem: Problem, typed: str) -> SafeString:
    if isinstance(problem.asks_for, Unit):
        context = {"label": problem.asks_for.label, "answer": typed}
        return render_to_string("lessons/tasks/number.html", context)
    options = {"options": list(problem.asks_for.items()), "answer": typed}
    return render_to_string("lessons/tasks/trader.html", options)


def _still(kind: ProblemKind, problem: Problem) -> SafeString:
    shown = Facts.of(problem.shown.scenario)
    if not kind.picture:
        return figures.still(_TO_THE_END, Scope(shown, shown.position))
    picture = market_named(shown.scenario.market).sandbox.picture(shown.moment)
    return render_to_string(kind.picture, picture)


def _replay(problem: Problem) -> dict[str, Any]:
    run = Facts.of(problem.run.scenario)
    start = run.timeline.position_after(len(problem.shown.scenario.steps))
    return {
        "figure": figures.playing(_TO_THE_END, Scope(run, start)),
        "sandbox_url": sandbox_url(run.scenario, start),
    }
