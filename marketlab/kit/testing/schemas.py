"""Describes the records that users store or read, and finds changes that would break old ones.

Journals and files hold set-ups, commands and events. Lessons' queries and students' programs read
the fields of events and views. A default is part of the format too, because a field that has its
default is not written. Class names are left out, except as the tags of commands and events.
"""

import json
from collections.abc import Iterator, Mapping
from enum import Enum
from pathlib import Path
from typing import Any, Final, get_type_hints

import msgspec
from msgspec import inspect

from engines.market import AnyMarket
from engines.simulation.game import AnyGame
from engines.simulation.messages import GAME_COMMANDS, GAME_EVENTS

Schema = dict[str, Any]
"""One type, as JSON."""

_LOWER_BOUNDS: Final = ("ge", "gt", "min_length")
_UPPER_BOUNDS: Final = ("le", "lt", "max_length")


def market_schemas(engine: type[AnyMarket], game: type[AnyGame] | None = None) -> dict[str, Schema]:
    """A market's set-up, commands, events and views, with those of its game."""
    commands, events = engine.command_types, engine.event_types
    view_type = get_type_hints(engine.view).get("return")
    assert view_type, f"annotate the type that {engine.__name__}.view returns"
    types: dict[str, object] = {
        "setup": engine.setup_type,
        "expect": engine.expectation_type,
        "view": view_type,
    }
    if game is not None:
        commands += (*GAME_COMMANDS, *game.own_commands)
        events += (*GAME_EVENTS, *game.own_events)
        types |= {"settings": game.settings_type, "seat view": game.seat_type}
    types |= {f"command {kind.__struct_config__.tag}": kind for kind in commands}
    types |= {f"event {kind.__struct_config__.tag}": kind for kind in events}
    return {name: schema_of(kind) for name, kind in types.items()}


def schema_of(kind: object) -> Schema:
    return _describe(inspect.type_info(kind))


def breaking_changes(old: Mapping[str, Schema], new: Mapping[str, Schema]) -> list[str]:
    """Each change that would refuse or alter something written or read under `old`."""
    found: list[str] = []
    for name, schema in old.items():
        if name in new:
            # A view is never stored, so a new field in one needs no default.
            found += _changes(name, schema, new[name], is_stored=not name.endswith("view"))
        else:
            found.append(f"{name} is gone")
    return found


def read_snapshot(file: Path) -> dict[str, Schema]:
    snapshot: dict[str, Schema] = json.loads(file.read_bytes()) if file.exists() else {}
    return snapshot


def extend_snapshot(file: Path, schemas: Mapping[str, Schema]) -> None:
    """Record additions. Raises `ValueError`, and writes nothing, if a change is a break."""
    if breaks := breaking_changes(read_snapshot(file), schemas):
        raise ValueError("\n".join(breaks))
    lines = (f"{json.dumps(name)}: {json.dumps(schemas[name])}" for name in sorted(schemas))
    file.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def assert_matches_snapshot(file: Path, schemas: Mapping[str, Schema]) -> None:
    """Fails on a breaking change. It also fails once for an addition, which it records."""
    recorded = read_snapshot(file)
    breaks = breaking_changes(recorded, schemas)
    assert not breaks, "this would break what users have stored:\n" + "\n".join(breaks)
    if recorded != schemas:
        extend_snapshot(file, schemas)
        raise AssertionError(f"{file.name} now records what is new. Commit it, and run this again.")


def _describe(kind: inspect.Type) -> Schema:
    match kind:
        case inspect.StructType():
            tag = {"tag": [kind.tag_field, kind.tag]} if kind.tag else {}
            shorthand = vars(kind.cls).get("shorthand")
            short = {"shorthand": shorthand} if shorthand else {}
            return {"type": "record", **tag, **short, "fields": _fields(kind.fields)}
        case inspect.NamedTupleType():
            return {"type": "row", "fields": _fields(kind.fields)}
        case inspect.EnumType():
            return {"type": "choice", "values": [_spelling(member) for member in kind.cls]}
        case inspect.LiteralType():
            return {"type": "choice", "values": list(kind.values)}
        case inspect.UnionType():
            return {"type": "union", "options": [_describe(option) for option in kind.types]}
        case inspect.TupleType():
            return {"type": "tuple", "parts": [_describe(part) for part in kind.item_types]}
        case inspect.CollectionType():
            return {"type": "list", "parts": [_describe(kind.item_type)], **_bounds(kind)}
        case inspect.DictType():
            parts = [_describe(kind.key_type), _describe(kind.value_type)]
            return {"type": "table", "parts": parts, **_bounds(kind)}
    return {"type": type(kind).__name__.removesuffix("Type").lower(), **_bounds(kind)}


def _spelling(member: Enum) -> object:
    """Lessons read a numbered choice by its name, and journals by its number."""
    return member.value if isinstance(member.value, str) else [member.name, member.value]


def _bounds(kind: inspect.Type) -> Schema:
    facts = msgspec.structs.asdict(kind)
    names = (*_LOWER_BOUNDS, *_UPPER_BOUNDS, "pattern")
    return {name: facts[name] for name in names if facts.get(name) is not None}


def _fields(fields: tuple[inspect.Field, ...]) -> dict[str, Schema]:
    described = {}
    for field in fields:
        described[field.encode_name] = schema = _describe(field.type)
        if not field.required:
            has_factory = field.default_factory is not msgspec.NODEFAULT
            default = field.default_factory() if has_factory else field.default
            schema["default"] = json.loads(msgspec.json.encode(default))
    return described


def _changes(place: str, old: Schema, new: Schema, *, is_stored: bool) -> Iterator[str]:
    if "union" in (old["type"], new["type"]):
        for option in old.get("options", [old]):
            alike = [each for each in new.get("options", [new]) if _is_alike(option, each)]
            if alike:
                yield from _changes(place, option, alike[0], is_stored=is_stored)
            else:
                yield f"{place} can no longer be {option['type']}"
        return
    if not _is_alike(old, new):
        yield f"{place} was {old.get('tag', old['type'])}, and is {new.get('tag', new['type'])}"
        return
    yield from _narrowings(place, old, new)
    if len(old.get("parts", ())) != len(new.get("parts", ())):
        yield f"{place} has another length"
    for old_part, new_part in zip(old.get("parts", ()), new.get("parts", ()), strict=False):
        yield from _changes(f"{place}[]", old_part, new_part, is_stored=is_stored)
    if "fields" in old:
        yield from _field_changes(place, old, new, is_stored=is_stored)


def _is_alike(old: Schema, new: Schema) -> bool:
    if (old["type"], new["type"]) == ("choice", "str"):
        return all(isinstance(value, str) for value in old["values"])
    return bool(old["type"] == new["type"] and old.get("tag") == new.get("tag"))


def _narrowings(place: str, old: Schema, new: Schema) -> Iterator[str]:
    if "values" in new:
        gone = [value for value in old["values"] if value not in new["values"]]
        yield from (f"{place} can no longer be {value!r}" for value in gone)
    for bound in (*_LOWER_BOUNDS, *_UPPER_BOUNDS):
        sign = 1 if bound in _LOWER_BOUNDS else -1
        if bound in new and (bound not in old or sign * new[bound] > sign * old[bound]):
            yield f"{place} has a tighter limit: {bound} = {new[bound]}"
    if new.get("pattern") not in (None, old.get("pattern")):
        yield f"{place} must match another pattern"
    if old.get("shorthand") not in (None, new.get("shorthand")):
        yield f"{place} has lost its shorthand"


def _field_changes(place: str, old: Schema, new: Schema, *, is_stored: bool) -> Iterator[str]:
    old_fields, new_fields = old["fields"], new["fields"]
    for name, was in old_fields.items():
        if (now := new_fields.get(name)) is None:
            yield f"{place}.{name} is gone"
            continue
        if ("default" in was, was.get("default")) != ("default" in now, now.get("default")):
            yield f"{place}.{name} has another default"
        yield from _changes(f"{place}.{name}", was, now, is_stored=is_stored)
    kept = [name for name in old_fields if name in new_fields]
    if list(new_fields)[: len(kept)] != kept:
        yield f"{place} has its fields in another order; new ones go last"
    for name in (name for name in new_fields if name not in old_fields):
        if old["type"] == "row":
            yield f"{place}.{name} makes the row longer than old readers accept"
        elif is_stored and "default" not in new_fields[name]:
            yield f"{place}.{name} is new, and needs a default"
