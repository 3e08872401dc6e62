"""The activities that come with MarketLab and with its plug-ins."""

import logging
import re
from collections.abc import Container
from functools import cache
from pathlib import Path

from engines.errors import InputError
from engines.simulation.activity import Activity, read_activity
from marketlab.kit.registry import live_market, market_folders

# From the gentlest first class onwards. Any other comes after these.
_ORDER = (
    "the-crowd",
    "informed-flow",
    "opening-bell",
    "news-shock",
    "block-desk",
    "best-execution",
)


@cache
def shipped_activities() -> dict[str, Activity]:
    found: dict[str, Activity] = {}
    for folder in market_folders("fixtures/activities"):
        for path in sorted(folder.glob("*.json")):
            try:
                activity = read_shipped_activity(path, found)
                found[activity.name] = activity
            except InputError as error:
                # One faulty file must not take the other activities off the site.
                logging.getLogger(__name__).error(
                    "The activity %s is left out: %s", path.name, error
                )
    ranks = {name: rank for rank, name in enumerate(_ORDER)}
    return dict(sorted(found.items(), key=lambda each: (ranks.get(each[0], len(ranks)), each[0])))


def read_shipped_activity(path: Path, earlier: Container[str]) -> Activity:
    """Raises `InputError`, also if its name is among the `earlier` ones."""
    activity = read_activity(path.read_bytes())
    live_market(activity.market)
    if activity.name in earlier or not re.fullmatch("[a-z0-9_-]+", activity.name):
        raise InputError("it needs a name of its own, in small letters, digits and hyphens", "name")
    return activity
