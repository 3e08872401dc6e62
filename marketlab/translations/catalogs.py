"""A language's .po files, one an area, and the single .mo file that the site reads.

Given a `plugin`, these work on its texts and its locale folder instead of the site's.
"""

import io
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Final

from babel.messages import Catalog, Message
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from marketlab.kit.manifest import Manifest
from marketlab.paths import LOCALE
from marketlab.translations.sources import sources

# A fixed date, so that the same translations always compile to the same bytes.
_DATE: Final = datetime(2026, 1, 1, tzinfo=UTC)
_HEADER: Final = "# Model-translated. `manage.py translations` updates and compiles this file."
_PLUGIN_HEADER: Final = "# `translations --market` updates and compiles this file."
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


def compiled_path(language: str, plugin: Manifest | None = None) -> Path:
    return _folder(language, plugin) / "LC_MESSAGES" / "django.mo"


def current(language: str, plugin: Manifest | None = None) -> dict[str, Catalog]:
    """Today's texts by area, each with its stored translation if it has one."""
    files = _stored(_folder(language, plugin))
    stored = {_key(message): message.string for file in files.values() for message in file}
    areas: dict[str, Catalog] = {}
    seen: dict[Key, Message] = {}
    for text, context, area, place in sources(plugin):
        key = (context, text if isinstance(text, str) else text[0])
        if key not in seen:
            catalog = areas.setdefault(area, _empty(language))
            seen[key] = catalog.add(text, stored.get(key) or "", context=context)
            seen[key].flags.clear()
        elif not isinstance(text, str):
            seen[key].id = text
        if (place, 0) not in seen[key].locations:
            seen[key].locations.append((place, 0))
    if plugin:  # only its author knows who translated it, so the credit in each file is kept
        for area, catalog in areas.items():
            catalog.header_comment = files[area].header_comment if area in files else _PLUGIN_HEADER
            catalog.last_translator = " "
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


def save(language: str, areas: dict[str, Catalog], plugin: Manifest | None = None) -> None:
    folder, compiled = _folder(language, plugin), compiled_path(language, plugin)
    compiled.parent.mkdir(parents=True, exist_ok=True)
    for path in folder.glob("*.po"):
        if path.stem not in areas:
            path.unlink()
    for area, catalog in areas.items():
        write_po(buffer := io.BytesIO(), catalog, width=0, include_lineno=False)
        (folder / f"{area}.po").write_bytes(buffer.getvalue())
    compiled.write_bytes(compile_catalogs(language, areas))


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


def _folder(language: str, plugin: Manifest | None) -> Path:
    return (plugin.folder / "locale" if plugin else LOCALE) / language


def _stored(folder: Path) -> dict[str, Catalog]:
    return {
        path.stem: read_po(io.BytesIO(path.read_bytes()), abort_invalid=True)
        for path in sorted(folder.glob("*.po"))
    }


def _key(message: Message) -> Key:
    return message.context, message.id if isinstance(message.id, str) else message.id[0]


def _last(forms: str | tuple[str, ...] | list[str] | None) -> str:
    """The text, or its plural. Japanese has only the one form."""
    return forms if isinstance(forms, str) else forms[-1] if forms else ""


def _placeholders(text: str) -> set[str]:
    return set(_PLACEHOLDER.findall(text))
