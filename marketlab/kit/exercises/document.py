"""From the bytes of a TOML file, as editors really save them, to typed records."""

import json
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, Final, TypeVar, get_args, get_origin

import msgspec

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Record
from engines.scenario import fields
from engines.scenario.syntax import Pairs

MAX_FILE_BYTES: Final = 200_000
MAX_ENTRIES: Final = 40

R = TypeVar("R", bound=Record)

_PLACE = re.compile(r"(.*) \(at (line \d+, column \d+|end of document)\)", re.DOTALL)


def parse_toml(data: bytes) -> object:
    """Values in the shape that scenario files have, so that their reader serves here too."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            _("the file is larger than the limit of %(limit)s kB"), limit=MAX_FILE_BYTES // 1000
        )
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            _("the text is not UTF-8 or UTF-16; save the file as UTF-8"), f"line {line}"
        ) from None
    if "\n" not in text:  # old Mac line ends, where two together part paragraphs
        text = text.replace("\r", "\n")
    text = re.sub("\r+\n?", "\n", text.lstrip("\ufeff")).rstrip().removesuffix("\x1a")
    if not text:
        raise InputError(_("the file is empty"))
    try:
        return as_document(tomllib.loads(text, parse_float=Decimal))
    except (ValueError, ArithmeticError) as error:
        found = _PLACE.fullmatch(str(error))
        cause, place = found.groups() if found else (str(error), "")
        raise InputError(_("this is not valid TOML (%(cause)s)"), place, cause=cause) from None
    except RecursionError:
        raise InputError(_("brackets are nested too deep")) from None


def as_document(value: object) -> object:
    match value:
        case dict():
            return Pairs((key, as_document(member)) for key, member in value.items())
        case list():
            return [as_document(entry) for entry in value]
        case bool() | str() | Decimal() | None:
            return value
        case int():
            return Decimal(value)
    return str(value)  # a date or a time of day


def record(kind: type[R], value: object, place: str, **ready: object) -> R:
    """A record from a table. A field typed `Any` stays as written, for a later reader."""
    given = fields.members(value, place)
    for field in msgspec.structs.fields(kind):
        name, inner = field.name, (*get_args(field.type), None)[0]
        if name in ready or name not in given:
            continue
        here = f"{place}.{name}".lstrip(".")
        if field.type is Any:
            ready[name] = given[name]
        elif get_origin(field.type) is tuple and isinstance(inner, type(Record)):
            entries = enumerate(fields.items(given[name], here, MAX_ENTRIES))
            ready[name] = tuple(record(inner, each, f"{here}[{at}]") for at, each in entries)
    return fields.build(kind, given, place, **ready)


def named_records(kind: type[R], value: object, place: str) -> dict[str, R]:
    tables = fields.members(value, place, fold_case=False)
    fields.items(list(tables), place, MAX_ENTRIES)
    return {name: record(kind, table, f"{place}.{name}") for name, table in tables.items()}


@contextmanager
def inside(place: str) -> Iterator[None]:
    """Puts `place` in front of the place of any fault."""
    try:
        yield
    except InputError as error:
        error.place = f"{place}.{error.place}".strip(".")
        raise
