"""The activities that ship with MarketLab."""

from functools import cache

from engines.registry import MARKET_NAMES
from engines.simulation.activity import Activity, read_activity
from marketlab.paths import FIXTURES


@cache
def shipped_activities() -> dict[str, Activity]:
    found = [read_activity(path.read_bytes()) for path in (FIXTURES / "activities").glob("*.json")]
    found.sort(key=lambda activity: (MARKET_NAMES.index(activity.market), activity.name))
    return {activity.name: activity for activity in found}
