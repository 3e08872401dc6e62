"""The schemas that fixtures/stored/schemas/ keeps. Run this module to record additions."""

import os

import django

from tests.server import ROOT

FOLDER = ROOT / "fixtures/stored/schemas"


def current():
    """By the name of the snapshot."""
    from engines.simulation.activity import Activity
    from marketlab.kit.exercises.kinds import task_kinds
    from marketlab.kit.registry import all_markets
    from marketlab.kit.testing.schemas import market_schemas, schema_of
    from marketlab.lessons.lesson import Lesson
    from marketlab.paths import ASSETS

    files = {"activity": Activity, "lesson": Lesson}
    files |= {f"task {name}": kind for name, kind in task_kinds().items()}
    return {"files": {name: schema_of(kind) for name, kind in files.items()}} | {
        market.name: market_schemas(market.engine, market.live and market.live.game)
        for market in all_markets()
        if market.folder == ASSETS
    }


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from marketlab.kit.testing.schemas import extend_snapshot

    for name, schemas in current().items():
        try:
            extend_snapshot(FOLDER / f"{name}.json", schemas)
        except ValueError as breaks:
            raise SystemExit(
                f"These changes to {name} would break what is stored:\n{breaks}"
            ) from None
