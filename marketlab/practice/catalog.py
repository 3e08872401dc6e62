"""Every kind of problem, gathered from the markets' manifests."""

from functools import cache

from marketlab.kit.exercises.problem import ProblemKind
from marketlab.kit.manifest import Manifest
from marketlab.kit.registry import all_markets


def markets_with_practice() -> list[Manifest]:
    return [market for market in all_markets() if market.practice]


@cache
def problem_kinds() -> dict[str, ProblemKind]:
    return {kind.name: kind for market in all_markets() for kind in market.practice}
