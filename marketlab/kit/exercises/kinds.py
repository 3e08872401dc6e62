"""Finds a task's class by the `kind` that a file gives."""

from functools import cache

from engines.scenario import fields
from engines.scenario.syntax import Pairs
from marketlab.kit.exercises.document import record
from marketlab.kit.exercises.goals import Arrange, Send
from marketlab.kit.exercises.predictions import Choice, Number, PickPrice, PickTrader
from marketlab.kit.exercises.tasks import Task
from marketlab.kit.registry import all_markets

COMMON_KINDS: tuple[type[Task], ...] = (Choice, Number, PickPrice, PickTrader, Send, Arrange)


@cache
def task_kinds() -> dict[str, type[Task]]:
    own = (kind for market in all_markets() if market.lessons for kind in market.lessons.tasks)
    common = {kind.kind: kind for kind in COMMON_KINDS}
    return common | {kind.kind: kind for kind in own if kind.kind not in common}


def read_task(table: object, place: str) -> Task:
    given = fields.members(table, place)
    if "kind" not in given:
        raise fields.missing("kind", place)
    kind = fields.keyword(given.pop("kind"), task_kinds(), f"{place}.kind")
    return record(kind, Pairs(given.items()), place)
