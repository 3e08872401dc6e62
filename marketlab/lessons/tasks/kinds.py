"""Finds a task's class by the `kind` that a file gives."""

from functools import cache

from engines.registry import MARKET_NAMES
from engines.scenario import fields
from engines.scenario.syntax import Pairs
from marketlab.lessons.document import record
from marketlab.lessons.tasks.base import Task
from marketlab.lessons.tasks.goals import Arrange, Send
from marketlab.lessons.tasks.predictions import Choice, Number, PickPrice, PickTrader
from marketlab.lessons.teaching import teaching_for

COMMON_KINDS: tuple[type[Task], ...] = (Choice, Number, PickPrice, PickTrader, Send, Arrange)


@cache
def task_kinds() -> dict[str, type[Task]]:
    special = (kind for market in MARKET_NAMES for kind in teaching_for(market).tasks)
    return {kind.kind: kind for kind in (*COMMON_KINDS, *special)}


def read_task(table: object, place: str) -> Task:
    given = fields.members(table, place)
    if "kind" not in given:
        raise fields.missing("kind", place)
    kind = fields.keyword(given.pop("kind"), task_kinds(), f"{place}.kind")
    return record(kind, Pairs(given.items()), place)
