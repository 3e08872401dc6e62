"""A language's .po files, one an area, and the single .mo file that the site reads."""

import io
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Final

from babel.messages import Catalog, Message
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from marketlab.paths import LOCALE
from marketlab.translations.sources import sources

# A fixed date, so that the same translations always compile to the same bytes.
_DATE: Final = datetime(2026, 1, 1, tzinfo=UTC)
_HEADER: Final = "# Model-translated. `manage.py translations` updates and compiles this file."
_PLACEHOLDER: Final = re.compile(
    r"""
      %\(\w+\)[-+.\d]*[sdf] | %%          # gettext
    | \$[a-z_]+                           # a fact of a role's brief
    | \{cite: | \{[^{}]*\} | \(term:[\w-]+\)  # a lesson's citation, query or glossary link
    | </?\w+                              # markup
    """,
    re.VERBOSE,
)

Key = tuple[str | None, str]


def compiled_path(language: str) -> Path:
    return LOCALE / language / "LC_MESSAGES" / "django.mo"


def current(language: str) -> dict[str, Catalog]:
    """Today's texts by area, each with its stored translation if it has one."""
    stored = {_key(message): message.string for message in _stored(language) if message.id}
    areas: dict[str, Catalog] = {}
    seen: dict[Key, Message] = {}
    for text, context, area, place in sources():
        key = (context, text if isinstance(text, str) else text[0])
        if key not in seen:
            catalog = areas.setdefault(area, _empty(language))
            seen[key] = catalog.add(text, stored.get(key) or "", context=context)
            seen[key].flags.clear()
        elif not isinstance(text, str):
            seen[key].id = text
        if (place, 0) not in seen[key].locations:
            seen[key].locations.append((place, 0))
    return areas


def faults(areas: dict[str, Catalog]) -> Iterator[str]:
    """Missing translations, and those whose placeholders differ from the original's."""
    for area, catalog in areas.items():
        for message in filter(lambda each: each.id, catalog):
            original, translation = _last(message.id), _last(message.string)
            if not translation:
                yield f"{area}.po: missing: {original!r}"
            elif odd := _placeholders(original) ^ _placeholders(translation):
                yield f"{area}.po: {', '.join(sorted(odd))} is on one side only: {original!r}"


def compile_catalogs(language: str, areas: dict[str, Catalog]) -> bytes:
    whole = _empty(language)
    for catalog in areas.values():
        for message in catalog:
            if message.id and (translation := _last(message.string)):
                forms = translation if isinstance(message.id, str) else (translation,)
                whole.add(message.id, forms, context=message.context)
    write_mo(buffer := io.BytesIO(), whole)
    return buffer.getvalue()


def save(language: str, areas: dict[str, Catalog]) -> None:
    compiled_path(language).parent.mkdir(parents=True, exist_ok=True)
    for path in (LOCALE / language).glob("*.po"):
        if path.stem not in areas:
            path.unlink()
    for area, catalog in areas.items():
        write_po(buffer := io.BytesIO(), catalog, width=0, include_lineno=False)
        (LOCALE / language / f"{area}.po").write_bytes(buffer.getvalue())
    compiled_path(language).write_bytes(compile_catalogs(language, areas))


def _empty(language: str) -> Catalog:
    return Catalog(
        language,
        header_comment=_HEADER,
        project="MarketLab",
        version="",
        msgid_bugs_address=" ",
        creation_date=_DATE,
        revision_date=_DATE,
        last_translator="model-translated",
        language_team=" ",
        fuzzy=False,
    )


def _stored(language: str) -> Iterator[Message]:
    for path in sorted((LOCALE / language).glob("*.po")):
        with path.open("rb") as file:
            yield from read_po(file, abort_invalid=True)


def _key(message: Message) -> Key:
    return message.context, message.id if isinstance(message.id, str) else message.id[0]


def _last(forms: str | tuple[str, ...] | list[str] | None) -> str:
    """The text, or its plural. Japanese has only the one form."""
    return forms if isinstance(forms, str) else forms[-1] if forms else ""


def _placeholders(text: str) -> set[str]:
    return set(_PLACEHOLDER.findall(text))
