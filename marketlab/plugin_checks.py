"""Plays plug-ins' examples, lessons and activities at start-up.

The kit cannot do this itself, because the apps that read these files are above it. Our own markets'
files are left to the tests: they share one folder, and playing them all would slow every start.
"""

from marketlab.kit.checks import Fault, trying
from marketlab.kit.exercises.kinds import COMMON_KINDS
from marketlab.kit.manifest import Manifest
from marketlab.kit.registry import all_markets, registry
from marketlab.kit.trials import try_activity, try_example
from marketlab.lessons import catalog
from marketlab.lessons.check import faults
from marketlab.rooms.activities import read_shipped_activity


def check_plugins() -> None:
    """Leave out each plug-in that has a faulty file."""
    if all(market.is_ours for market in all_markets()):
        return
    # Playing one lesson reads all the others, for the glossary, so unreadable ones must go first.
    for check in (_check_names, _read_lessons, _play_examples, _play_activities, _play_lessons):
        registry().check_each(check, plugins_only=True)
        catalog.forget()


def _check_names(market: Manifest) -> None:
    if market.lessons is None:
        return
    common_kinds = {task.kind for task in COMMON_KINDS}
    for task in market.lessons.tasks:
        if task.kind in common_kinds:
            raise Fault(f'MarketLab already has the task kind "{task.kind}"')
    if any(chapter.name == catalog.BASICS.name for chapter in market.lessons.chapters):
        raise Fault(f'MarketLab already has the chapter "{catalog.BASICS.name}"')


def _read_lessons(market: Manifest) -> None:
    taken = _names_taken_before(market, "fixtures/lessons/*.toml")
    for file in _lessons(market):
        with trying(f"fixtures/lessons/{file.slug}.toml"):
            catalog.check_place(file, taken)


def _play_examples(market: Manifest) -> None:
    for example in market.sandbox.gallery[1:]:
        try_example(market, example)


def _play_activities(market: Manifest) -> None:
    taken = _names_taken_before(market, "fixtures/activities/*.json")
    for path in sorted(market.folder.glob("fixtures/activities/*.json")):
        with trying(f"fixtures/activities/{path.name}"):
            activity = read_shipped_activity(path, taken)
            if activity.name != path.stem:
                raise Fault(f'the activity is "{activity.name}", so its file needs that name')
            if market.live and activity.market == market.name:
                try_activity(market.live, activity)


def _play_lessons(market: Manifest) -> None:
    for file in _lessons(market):
        with trying(f"fixtures/lessons/{file.slug}.toml"):
            if found := faults(file):
                raise Fault(" | ".join(found))


def _lessons(market: Manifest) -> list[catalog.LessonFile]:
    paths = sorted(market.folder.glob("fixtures/lessons/*.toml"))
    return [catalog.LessonFile(path.stem, path.read_bytes(), is_shipped=True) for path in paths]


def _names_taken_before(market: Manifest, pattern: str) -> set[str]:
    """The names of such files in the folders that the site reads before this market's."""
    folders = registry().folders
    earlier = folders[: folders.index(market.folder)]
    return {path.stem for folder in earlier for path in folder.glob(pattern)}
