"""The parts of a debrief. They are made from journals alone, and hold plain text, never HTML."""

from collections.abc import Sequence
from typing import NamedTuple

from marketlab.web.charts import Figure


class Table(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


class Exhibit(NamedTuple):
    """A chart with its numbers beside it, or a table alone."""

    title: str
    table: Table
    figure: Figure | None = None


class Slide(NamedTuple):
    """One slide. The class sees the question first, and the rest when the instructor reveals it."""

    title: str
    question: str
    finding: str
    """What happened in this class, in a sentence or two made from its own numbers."""
    exhibits: Sequence[Exhibit]
