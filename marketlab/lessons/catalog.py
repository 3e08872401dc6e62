"""The lessons that come with the site, in their chapters."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

import msgspec
from django.utils.translation import gettext, gettext_lazy

from engines.errors import InputError
from marketlab.lessons import prose
from marketlab.lessons.glossary import Term, common_terms, milestones
from marketlab.lessons.lesson import Lesson, read_lesson
from marketlab.paths import FIXTURES

LESSONS = FIXTURES / "lessons"
CHAPTERS = {
    "basics": (gettext_lazy("Basics"), gettext_lazy("Prices, orders, and who goes first.")),
    "optimark": ("OptiMark", gettext_lazy("Large orders meet without being seen.")),
    "primex": ("Primex", gettext_lazy("A crowd competes to beat the quoted price.")),
    "tse": (
        gettext_lazy("Tokyo Stock Exchange"),
        gettext_lazy("Auctions, speed, and the brakes on a running price."),
    ),
    "routing": (gettext_lazy("Routing"), gettext_lazy("One order, many places to send it.")),
}
TEXT_FIELDS = frozenset(
    {"title", "aim", "source", "summary", "text", "question", "hint", "solution", "feedback"}
    | {"otherwise", "label", "outcome", "term", "meaning", "date"}
)


@dataclass(frozen=True)
class LessonFile:
    """Small enough to send to a worker, which reads it once."""

    slug: str
    data: bytes
    is_shipped: bool

    @property
    def lesson(self) -> Lesson:
        return _read(self.data)

    @property
    def title(self) -> str:
        return self.heading(self.lesson.title)

    @property
    def aim(self) -> str:
        return self.heading(self.lesson.aim)

    @property
    def source(self) -> str:
        return self.heading(self.lesson.source)

    def heading(self, text: str) -> str:
        return prose.heading(gettext(text.strip()) if self.is_shipped else text.strip())


_read = lru_cache(maxsize=128)(read_lesson)


@cache
def shipped() -> dict[str, LessonFile]:
    """By slug, in the order of the path."""
    files = []
    for path in sorted(LESSONS.glob("*.toml")):
        file = LessonFile(path.stem, path.read_bytes(), is_shipped=True)
        try:
            files.append((list(CHAPTERS).index(file.lesson.chapter or "basics"), file))
        except InputError as error:
            # One faulty file must not take the other lessons off the site.
            logging.getLogger(__name__).warning("%s is left out: %s", path.name, error)
    files.sort(key=lambda entry: (entry[0], entry[1].lesson.position))
    return {file.slug: file for _chapter, file in files}


@cache
def glossary() -> dict[str, Term]:
    terms = dict(common_terms())
    for file in shipped().values():
        terms = file.lesson.terms | terms
    return terms


def shipped_texts() -> list[tuple[str, str]]:
    """Every string of the lessons, glossary and timeline, exactly as gettext is asked for it,
    after the name of what it belongs to."""
    owners: dict[str, object] = {"glossary": common_terms(), "timeline": milestones()}
    owners |= {slug: file.lesson for slug, file in shipped().items()}
    return [(name, text) for name, owner in owners.items() for text in _texts(owner)]


def _texts(value: object) -> Iterator[str]:
    match value:
        case msgspec.Struct():
            for name, member in msgspec.structs.asdict(value).items():
                if name in TEXT_FIELDS and isinstance(member, str) and member.strip():
                    yield member.strip()
                else:
                    yield from _texts(member)
        case dict():
            yield from _texts(list(value.values()))
        case list() | tuple():
            for entry in value:
                yield from _texts(entry)
