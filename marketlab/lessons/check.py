"""Plays a lesson through the engines, with every foreseen answer, and lists what is wrong."""

from collections.abc import Iterator
from contextlib import contextmanager

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.scenario import fields, mismatches, run
from marketlab.kit.exercises import prose
from marketlab.kit.exercises.document import inside
from marketlab.kit.exercises.kinds import COMMON_KINDS
from marketlab.kit.exercises.query import FUNCTIONS
from marketlab.kit.exercises.scope import Scope
from marketlab.kit.exercises.tasks import Task
from marketlab.lessons import figures
from marketlab.lessons.catalog import LessonFile, chapters
from marketlab.lessons.lesson import Step
from marketlab.lessons.script import Script
from marketlab.web.errors import explain


def faults(file: LessonFile) -> list[str]:
    """Each with its place and its cause. A sound lesson has none."""
    checker = _Checker()
    with checker.at(""):
        fields.keyword(file.chapter, chapters(), "chapter")
        checker.lesson(Script(file, is_strict=True))
    return checker.found


class _Checker:
    def __init__(self) -> None:
        self.found: list[str] = []

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        """Notes a fault and goes on, so that an author hears of many at once."""
        try:
            with inside(place):
                yield
        except InputError as error:
            self.found.append(explain(error))

    def lesson(self, script: Script) -> None:
        lesson = script.lesson
        for name, heading in (("title", lesson.title), ("aim", lesson.aim)):
            with self.at(name):
                prose.check_heading(heading)
        taken = {"shown", "given", *FUNCTIONS, *(n for r in script.runs.values() for n in r.names)}
        for place, names in (("runs", lesson.runs), ("values", lesson.values)):
            for name in names:
                with self.at(f"{place}.{name}"):
                    if name in taken:
                        raise InputError(_("this name is taken; choose another"))
                    taken.add(name)
        for name, facts in script.runs.items():
            for key, stated, actual in mismatches(run(facts.scenario)):
                with self.at(f"runs.{name}.expect.{key}"):
                    raise InputError(
                        _("the file states %(stated)s, but the engine gives %(actual)s"),
                        stated=stated,
                        actual=actual,
                    )
        for step in lesson.steps:
            with self.at(f"steps[{step.id}]"):
                self.step(step, script.scope(step.run, step.at))
        with self.at("sandbox"):
            scope = script.scope(lesson.sandbox.run, lesson.sandbox.at)
            self.text("sandbox.text", lesson.sandbox.text, scope)
            self.text("summary", lesson.summary, scope)

    def text(self, place: str, text: str, scope: Scope) -> None:
        with self.at(place):
            prose.paragraphs(text, scope)

    def step(self, step: Step, scope: Scope) -> None:
        place = f"steps[{step.id}]"
        with self.at(f"{place}.title"):
            prose.check_heading(step.title)
        self.text(f"{place}.text", step.text, scope)
        for claim in step.check:
            with self.at(f"{place}.check"):
                if not scope.ask(claim):
                    raise InputError(_("the engine disagrees: %(query)s is false"), query=claim)
        if step.task:
            with self.at(f"{place}.task"):
                scope = self.task(step.task, scope, f"{place}.task")
        figures.revealed(step, scope)

    def task(self, task: Task, scope: Scope, place: str) -> Scope:
        """Gives the scope of the right answer."""
        self.text(f"{place}.question", task.question, scope)
        self.text(f"{place}.hint", task.hint, scope)
        if task.kind not in _kinds_for(scope):
            raise InputError(_("this kind of task is for another market"), "kind")
        task.check(scope)
        task.widget(scope, {})
        solved = task.mark(scope, task.right_answer(scope))
        if not solved.is_right:
            raise InputError(_("the right answer is marked wrong"))
        self.text(f"{place}.solution", task.solution, solved.scope)
        wrong = list(task.wrong_answers(scope))
        if not wrong:
            raise InputError(_("foresee at least one mistake, with its feedback"))
        for number, (answer, feedback) in enumerate(wrong):
            with self.at(f"{place}.mistakes[{number}]"):
                verdict = task.mark(scope, answer)
                if verdict.is_right:
                    raise InputError(_("the engine marks this mistake as right"))
                if verdict.feedback != prose.paragraphs(feedback, verdict.scope):
                    raise InputError(_("it gets other feedback: %(text)s"), text=verdict.feedback)
                if number == 0:
                    self.text(f"{place}.otherwise", task.otherwise, verdict.scope)
        return solved.scope


def _kinds_for(scope: Scope) -> set[str]:
    return {kind.kind for kind in (*COMMON_KINDS, *scope.run.parts.tasks)}
