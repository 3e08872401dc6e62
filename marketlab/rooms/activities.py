"""The activities that ship with MarketLab."""

from functools import cache

from engines.simulation.activity import Activity, read_activity
from marketlab.paths import FIXTURES

# From the gentlest first class onwards. Any other comes after these.
_ORDER = ("the-crowd", "informed-flow", "opening-bell", "news-shock", "block-desk")


@cache
def shipped_activities() -> dict[str, Activity]:
    found = [read_activity(path.read_bytes()) for path in (FIXTURES / "activities").glob("*.json")]
    ranks = {name: rank for rank, name in enumerate(_ORDER)}
    found.sort(key=lambda activity: (ranks.get(activity.name, len(ranks)), activity.name))
    return {activity.name: activity for activity in found}
