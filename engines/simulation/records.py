"""A played round, read from its journal alone, so that a later change of rules cannot alter it."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from engines.messages import Event, Record
from engines.simulation.activity import Activity, RoundPlan
from engines.simulation.messages import Entry, Scored

EventT = TypeVar("EventT", bound=Event)


@dataclass(frozen=True)
class PlayedRound:
    activity: Activity
    index: int
    entries: list[Entry]

    @property
    def plan(self) -> RoundPlan:
        return self.activity.rounds[self.index]

    @property
    def settings(self) -> Record:
        return self.activity.settings_for(self.index)

    def events(self, kind: type[EventT]) -> Iterator[tuple[Entry, EventT]]:
        for entry in self.entries:
            for event in entry.events:
                if isinstance(event, kind):
                    yield entry, event

    def scores(self) -> list[Scored]:
        return [score for _entry, score in self.events(Scored)]


class Standing(NamedTuple):
    rank: int
    out_of: int
    score: Scored


def standings(scores: Iterable[Scored], apart: Container[str] = ()) -> dict[str, Standing]:
    """Each trader's rank among those with the same role, best first. Equal totals share a rank.

    Traders in `apart` are ranked only against each other.
    """
    by_role: defaultdict[tuple[str, bool], list[Scored]] = defaultdict(list)
    for score in scores:
        by_role[score.role, score.trader in apart].append(score)
    ranked = {}
    for rivals in by_role.values():
        rivals.sort(key=lambda score: score.total, reverse=True)
        rank_of_total: dict[object, int] = {}
        for place, score in enumerate(rivals, start=1):
            rank = rank_of_total.setdefault(score.total, place)
            ranked[score.trader] = Standing(rank, len(rivals), score)
    return ranked
