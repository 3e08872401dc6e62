"""Finds every text that needs translating: in code, templates, activities and lessons."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Final, NamedTuple

from babel.messages.extract import extract
from django.utils.translation.template import templatize

from engines.simulation.activity import Activity, read_activity
from marketlab.kit.manifest import Manifest
from marketlab.kit.registry import all_markets
from marketlab.lessons import catalog
from marketlab.paths import ASSETS
from marketlab.rooms.activities import shipped_activities

_WITH_CONTEXT: Final = ((1, "c"), 2)
_KEYWORDS: Final = {
    **dict.fromkeys(("_", "gettext", "gettext_lazy", "gettext_noop")),
    **dict.fromkeys(("ngettext", "ngettext_lazy"), (1, 2)),
    **dict.fromkeys(("pgettext", "pgettext_lazy"), _WITH_CONTEXT),
    "npgettext": ((1, "c"), 2, 3),
}
_AREAS: Final = ("compare", "courses", "practice", "lessons", "debrief", "rooms")


class Source(NamedTuple):
    text: str | tuple[str, ...]
    """A pair holds a singular and a plural."""
    context: str | None
    area: str
    """The name of the .po file that it goes in."""
    place: str


def sources(plugin: Manifest | None = None) -> Iterator[Source]:
    """The site's own texts, or those of one plug-in."""
    root = plugin.folder if plugin else ASSETS
    code = ["**/*.py"] if plugin else ["engines/**/*.py", "marketlab/**/*.py"]
    for pattern in (*code, "templates/**/*.*"):
        for path in sorted(root.glob(pattern)):
            yield from _in_file(path, root)
    for name, activity in shipped_activities().items():
        if (root / (place := f"fixtures/activities/{name}.json")).exists():
            for text in filter(None, _activity_texts(activity)):
                yield Source(text, None, "activity-texts", place)
    # A stored room keeps the words of the activity as it was shipped then.
    for path in sorted(root.glob("fixtures/stored/activities/*/*.json")):
        for text in filter(None, _activity_texts(read_activity(path.read_bytes()))):
            yield Source(text, None, "activity-texts", path.relative_to(root).as_posix())
    for slug, text in catalog.shipped_texts(root):
        yield Source(text, None, f"lesson-{slug}", "fixtures")


def _in_file(path: Path, root: Path) -> Iterator[Source]:
    code = path.read_text(encoding="utf-8")
    if path.suffix != ".py":
        # What this leaves of a template is calls amid filler, whose indents mean nothing.
        lines = templatize(code).splitlines()
        code = "\n".join(line.strip() for line in lines if "gettext(" in line or "_(" in line)
    place = path.relative_to(root)
    areas = (*(market.name for market in all_markets() if market.is_ours), *_AREAS)
    area = next((name for name in areas if name in place.parts), "site")
    for _line, text, _notes, context in extract("python", io.BytesIO(code.encode()), _KEYWORDS):
        yield Source(text, context, area, place.as_posix())


def _activity_texts(activity: Activity) -> Iterator[str]:
    notes = activity.notes
    yield from (activity.title, activity.summary)
    yield from (notes.aim, notes.timing, notes.expect, *notes.questions)
    for role in activity.roles:
        yield from (role.title, role.goal, role.scoring)
    for plan in activity.rounds:
        yield from (plan.title, plan.brief)
