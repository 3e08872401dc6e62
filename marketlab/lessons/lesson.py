"""A lesson file, format 1. People keep these files: never rename a field or change its meaning."""

import re
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Final

import msgspec

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Record
from engines.scenario import fields
from engines.scenario.syntax import Pairs
from marketlab.kit.exercises.document import MAX_ENTRIES, named_records, parse_toml, record
from marketlab.kit.exercises.glossary import Term
from marketlab.kit.exercises.kinds import read_task
from marketlab.kit.exercises.runs import RunRecipe
from marketlab.kit.exercises.tasks import Task
from marketlab.kit.registry import market_named

FORMAT: Final = 1
FINISH: Final = "finish"
"""In a page's address, stands where a step's id would for the page after the last step."""

Title = Annotated[str, msgspec.Meta(min_length=1, max_length=200)]

_STEP_ID = re.compile("[a-z0-9][a-z0-9-]{0,39}")


class TitledRun(Record, frozen=True):
    run: str
    title: Title


class Column(Record, frozen=True):
    title: Title
    text: str


class Table(Record, frozen=True):
    title: Title
    rows: tuple[TitledRun, ...]
    columns: tuple[Column, ...]


class EntryOrders(Record, frozen=True):
    """The step's run once for every order of `traders`, sorted by what `outcome` says of it."""

    title: Title
    traders: tuple[str, ...]
    outcome: str


class Step(Record, frozen=True):
    id: str
    title: Title
    text: str
    run: str = ""
    at: Any = None
    until: Any = None
    viewer: str = "referee"
    show: dict[str, str] = {}
    check: tuple[str, ...] = ()
    task: Task | None = None
    compare: tuple[TitledRun, ...] = ()
    table: Table | None = None
    entry_orders: EntryOrders | None = None


class Sandbox(Record, frozen=True):
    text: str
    run: str
    at: Any = "start"


class Lesson(Record, frozen=True):
    format: int
    title: Title
    aim: str
    source: str
    minutes: Annotated[int, msgspec.Meta(ge=1, le=120)]
    runs: dict[str, RunRecipe]
    steps: tuple[Step, ...]
    summary: str
    sandbox: Sandbox
    chapter: str | None = None
    position: int = 0
    values: dict[str, str] = {}
    terms: dict[str, Term] = {}

    @property
    def task_ids(self) -> list[str]:
        return [step.id for step in self.steps if step.task]

    @property
    def markets(self) -> set[str]:
        """Those that its runs name, by `market` or by a shipped scenario in `like`."""
        return _markets_of(self.runs)


def read_lesson(data: bytes) -> Lesson:
    """The lesson's structure. It runs no engine: `check.faults` does that.

    Raises `InputError`, which is `Unavailable` if a missing market keeps it from being read.
    """
    document = parse_toml(data)
    top = fields.members(document, "")
    fields.check_format(top, FORMAT)
    required = [each.name for each in msgspec.structs.fields(Lesson) if each.required]
    fields.check_keys(top, Lesson.__struct_fields__, required, "")
    runs = named_records(RunRecipe, top["runs"], "runs")
    terms = named_records(Term, top.get("terms", Pairs()), "terms")
    sandbox = record(Sandbox, top["sandbox"], "sandbox")
    try:
        steps = _read_steps(top["steps"])
    except InputError:
        # A market's own kinds of task go with its plug-in, so name that cause if it applies.
        require_markets(_markets_of(runs))
        raise
    return record(Lesson, document, "", runs=runs, terms=terms, sandbox=sandbox, steps=steps)


def require_markets(names: Iterable[str]) -> None:
    """Raises `Unavailable` if one of them is not installed."""
    for name in sorted(names):
        market_named(name)


def _markets_of(runs: Mapping[str, RunRecipe]) -> set[str]:
    named = {run.market for run in runs.values() if run.market and not run.like}
    likes = (run.like or "" for run in runs.values())
    named |= {like.partition("/")[0] for like in likes if "/" in like}
    return {name.strip().casefold() for name in named}


def _read_steps(value: object) -> tuple[Step, ...]:
    steps: list[Step] = []
    for index, table in enumerate(fields.items(value, "steps", MAX_ENTRIES)):
        given = fields.members(table, f"steps[{index}]")
        name = given.get("id")
        if not isinstance(name, str) or not _STEP_ID.fullmatch(name) or name == FINISH:
            raise InputError(
                _('give an id of up to 40 small letters, digits and hyphens, other than "finish"'),
                f"steps[{index}].id",
            )
        place = f"steps[{name}]"
        if any(step.id == name for step in steps):
            raise InputError(_("two steps have this id"), place)
        task = read_task(given["task"], f"{place}.task") if "task" in given else None
        step = record(Step, table, place, task=task)
        if not step.run and not steps:
            raise fields.missing("run", place)
        steps.append(_carried_on(step, steps[-1] if steps else step))
    if not any(step.task for step in steps):
        raise InputError(_("a lesson needs at least one step with a task"), "steps")
    return tuple(steps)


def _carried_on(step: Step, previous: Step) -> Step:
    """A step that names no run takes up the picture where the step before left it."""
    at = step.at
    if at is None and step.run:
        at = "start"
    elif at is None:
        was_attempt = previous.task and previous.task.changes_the_run
        at = previous.at if was_attempt or previous.until is None else previous.until
    return msgspec.structs.replace(step, run=step.run or previous.run, at=at)
