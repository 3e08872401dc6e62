"""All that a query or a text may refer to. A lesson's step has one, and so can a drill."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from django.utils.translation import gettext

from engines.errors import InputError
from engines.scenario import fields
from marketlab.kit.exercises.facts import Facts
from marketlab.kit.exercises.glossary import Term, common_terms
from marketlab.kit.exercises.query import Source, check_reads_a_run, evaluate


@dataclass(frozen=True)
class Scope(Source):
    run: Facts
    """The run whose facts need no name in front."""
    position: int = 0
    """Where its picture stands when the question is asked."""
    runs: Mapping[str, Facts] = field(default_factory=dict)
    values: Mapping[str, str] = field(default_factory=dict)
    """Named queries."""
    known: Mapping[str, Any] = field(default_factory=dict)
    """Named values, such as the answer `given`."""
    terms: Mapping[str, Term] = field(default_factory=common_terms)
    is_translated: bool = False
    is_strict: bool = False
    """Whether a faulty text is an error. Otherwise a number that an attempt lacks is a dash."""

    def get(self, name: str) -> Any:
        if name in self.known:
            return self.known[name]
        if name in self.values:
            others = {key: query for key, query in self.values.items() if key != name}
            return replace(self, values=others).ask(self.values[name])
        if name in self.runs:
            return self.runs[name]
        if name == "shown":
            return Facts(self.run.timeline, min(self.position, self.run.timeline.length))
        if name in self.run.names:
            return self.run.get(name)
        names = [*self.known, *self.values, *self.runs, "shown", *self.run.names]
        raise fields.unknown(name, names, "")

    def ask(self, query: str) -> Any:
        """The value of a query that must come from a run, and not be typed in."""
        check_reads_a_run(query)
        return evaluate(query, self)

    def holds(self, query: str) -> bool:
        """Whether a condition is met. One that speaks of a trade that never happened is not."""
        try:
            return bool(self.ask(query))
        except InputError:
            return False

    def knowing(self, **known: Any) -> "Scope":
        return replace(self, known={**self.known, **known})

    def about(self, run: Facts) -> "Scope":
        return replace(self, run=run)

    def wording(self, text: str) -> str:
        return gettext(text.strip()) if self.is_translated and text.strip() else text.strip()
