"""A played round, read from its journal alone, so that a later change of rules cannot alter it."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from statistics import mean
from typing import NamedTuple, TypeVar

from engines.messages import Event, Record
from engines.simulation.activity import Activity, RoundPlan
from engines.simulation.ledger import Ledger
from engines.simulation.messages import Entry, Scored
from engines.simulation.round import is_robot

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

    @cached_property
    def ledger(self) -> Ledger:
        return Ledger(self.entries)

    def events(self, kind: type[EventT]) -> Iterator[tuple[Entry, EventT]]:
        for entry in self.entries:
            for event in entry.events:
                if isinstance(event, kind):
                    yield entry, event

    def scores(self) -> list[Scored]:
        return list(self.ledger.scores)


class Standing(NamedTuple):
    rank: int
    out_of: int
    score: Scored

    @property
    def points(self) -> float:
        """From 0 for the last in the role to 1 for the first."""
        return (self.out_of - self.rank) / (self.out_of - 1) if self.out_of > 1 else 1.0


def standings(scores: Iterable[Scored], apart: Container[str] = ()) -> dict[str, Standing]:
    """Each trader's rank among those with the same role, best first. Equal totals share a rank.

    Traders in `apart` are ranked only against each other. A running score is ranked with its
    pending charge. Absent students share the last place, so that staying away never beats a loss.
    """
    by_role: defaultdict[tuple[str, bool], list[Scored]] = defaultdict(list)
    for score in scores:
        by_role[score.role, score.trader in apart].append(score)
    ranked = {}
    for rivals in by_role.values():
        rivals.sort(key=_merit, reverse=True)
        rank_of_merit: dict[Decimal, int] = {}
        for place, score in enumerate(rivals, start=1):
            rank = rank_of_merit.setdefault(_merit(score), place)
            ranked[score.trader] = Standing(rank, len(rivals), score)
    return ranked


def _merit(score: Scored) -> Decimal:
    return Decimal("-Infinity") if score.is_absent else score.total + score.pending


def shared_points(scores: Iterable[Scored], apart: Container[str] = ()) -> dict[str, float]:
    """Each trader's `Standing.points`, with equal totals sharing the places that they cover.

    Otherwise a class in which most did nothing would have most of it near the top.
    """
    ranked = standings(scores, apart)
    peers = {
        trader: (each.score.role, trader in apart, each.rank) for trader, each in ranked.items()
    }
    tied = Counter(peers.values())
    return {
        trader: each.points - (tied[peers[trader]] - 1) / 2 / max(each.out_of - 1, 1)
        for trader, each in ranked.items()
    }


def best_and_rest(rounds: Sequence[PlayedRound], role: str) -> tuple[list[str], list[str]]:
    """The top quarter of a role by mean place, best first, and the others.

    They are the students who took part. Robots are included only if fewer than two students did.
    """
    points: defaultdict[str, list[float]] = defaultdict(list)
    for played in rounds:
        in_role = [score for score in played.ledger.scores if score.role == role]
        for trader, earned in shared_points(in_role).items():
            if trader in played.ledger.took_part:
                points[trader].append(earned)
    students = [trader for trader in points if not is_robot(trader)]
    ranked = sorted(students if len(students) > 1 else points, key=lambda t: -mean(points[t]))
    count = max(len(ranked) // 4, 1)
    return ranked[:count], ranked[count:]
