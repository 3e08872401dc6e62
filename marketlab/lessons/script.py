"""A lesson with its runs played."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from engines.scenario import fields
from marketlab.kit.exercises.document import inside
from marketlab.kit.exercises.facts import Facts
from marketlab.kit.exercises.runs import build_scenarios
from marketlab.kit.exercises.scope import Scope
from marketlab.lessons.catalog import LessonFile, glossary


class Script:
    """Plays each of a lesson's runs once, and gives the scope for any moment of one."""

    def __init__(self, file: LessonFile, *, is_strict: bool = False) -> None:
        self.lesson = lesson = file.lesson
        self.runs = {name: Facts.of(each) for name, each in build_scenarios(lesson.runs).items()}
        self._scope = Scope(
            run_named(self.runs, lesson.steps[0].run),
            runs=self.runs,
            values=lesson.values,
            terms=glossary() | lesson.terms,
            is_translated=file.is_shipped,
            is_strict=is_strict,
        )

    def scope(self, run: str, at: object) -> Scope:
        facts = run_named(self.runs, run)
        with inside("at"):
            return replace(self._scope, run=facts, position=facts.position_of(at))


@lru_cache(maxsize=64)
def script_of(file: LessonFile) -> Script:
    return Script(file)


def run_named(runs: Mapping[str, Facts], name: str) -> Facts:
    if name not in runs:
        raise fields.unknown(name, runs, "run")
    return runs[name]
