"""The lessons that come with the site, in their chapters."""

import logging
import re
from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import msgspec
from django.utils.translation import gettext, gettext_lazy

from engines.errors import InputError
from engines.scenario import fields
from marketlab.kit.exercises import prose
from marketlab.kit.exercises.glossary import Term, common_terms
from marketlab.kit.exercises.kinds import task_kinds
from marketlab.kit.exercises.lesson_parts import Chapter
from marketlab.kit.registry import all_markets, market_folders
from marketlab.lessons.lesson import Lesson, read_lesson, require_markets
from marketlab.lessons.milestones import milestones
from marketlab.paths import ASSETS

BASICS = Chapter(
    "basics", gettext_lazy("Basics"), gettext_lazy("Prices, orders, and who goes first.")
)
TEXT_FIELDS = frozenset(
    {"title", "aim", "source", "summary", "text", "question", "hint", "solution", "feedback"}
    | {"otherwise", "label", "outcome", "term", "meaning", "date"}
)


@dataclass(frozen=True)
class LessonFile:
    """A lesson as the bytes of its file, which are cheap to send to a worker.

    Each process parses them once, when `lesson` is first read.
    """

    slug: str
    data: bytes
    is_shipped: bool

    @property
    def lesson(self) -> Lesson:
        return _read(self.data)

    @property
    def chapter(self) -> str:
        return (self.lesson.chapter or BASICS.name).strip().casefold()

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


def chapters() -> dict[str, Chapter]:
    """By name, in the order of the path."""
    own = [each for market in all_markets() if market.lessons for each in market.lessons.chapters]
    return {chapter.name: chapter for chapter in (BASICS, *own)}


def lesson_paths() -> list[Path]:
    """The lesson files of the site and of its plug-ins."""
    folders = market_folders("fixtures/lessons")
    return [path for folder in folders for path in sorted(folder.glob("*.toml"))]


@cache
def shipped() -> dict[str, LessonFile]:
    """By slug, in the order of the path."""
    files: dict[str, LessonFile] = {}
    for path in lesson_paths():
        file = LessonFile(path.stem, path.read_bytes(), is_shipped=True)
        try:
            check_place(file, files)
            files[file.slug] = file
        except InputError as error:
            # One faulty file must not take the other lessons off the site.
            logging.getLogger(__name__).error("The lesson %s is left out: %s", path.name, error)
    order = list(chapters())
    ranked = sorted(files.values(), key=lambda f: (order.index(f.chapter), f.lesson.position))
    return {file.slug: file for file in ranked}


def check_place(file: LessonFile, earlier: Container[str]) -> None:
    """Raises `InputError` unless the file can be read, and has a place in the path."""
    if file.slug in earlier or not re.fullmatch("[a-z0-9][a-z0-9-]{0,49}", file.slug):
        raise InputError("its file needs a name of its own, in small letters, digits and hyphens")
    require_markets(file.lesson.markets)
    fields.keyword(file.chapter, chapters(), "chapter")


@cache
def glossary() -> dict[str, Term]:
    terms = dict(common_terms())
    for file in shipped().values():
        terms = file.lesson.terms | terms
    return terms


def forget() -> None:
    """Drop all that has been read, because the list of markets has changed."""
    for cached in (task_kinds, _read, shipped, glossary):
        cached.cache_clear()


def shipped_texts(folder: Path = ASSETS) -> list[tuple[str, str]]:
    """Every string of the lessons, glossary and timeline, exactly as gettext is asked for it,
    after the name of what it belongs to. With a plug-in's folder, those of its lessons."""
    common = {"glossary": common_terms(), "timeline": milestones()}
    owners: dict[str, object] = dict(common) if folder == ASSETS else {}
    slugs = {path.stem for path in folder.glob("fixtures/lessons/*.toml")}
    owners |= {slug: file.lesson for slug, file in shipped().items() if slug in slugs}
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
