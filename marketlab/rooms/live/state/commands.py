"""Reads a command from a client. It is a scenario step, with numbers as people type them."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cache
from typing import Any

from msgspec import inspect

from engines.messages import Command
from engines.scenario import fields
from engines.scenario.syntax import parse_json
from marketlab.web.numbers import DECIMALS, THOUSANDS, parse_number, read_number


def read_command(
    data: bytes, known: Mapping[str, type[Command]], *, is_typed: bool = False
) -> Command:
    """Raises `InputError`. Only a person can be asked again about an ambiguous number."""
    given = fields.members(parse_json(data), "")
    if "do" not in given:
        raise fields.missing("do", "")
    kind: Any = fields.keyword(given.pop("do"), known, "do")
    if "id" in kind.__struct_fields__:
        given.setdefault("id", "new")  # the game gives the real one
    for key, near in _number_fields(kind).items():
        typed = given.get(key)
        if isinstance(typed, str):
            number = read_number(typed, near) if is_typed else parse_number(typed)
            given[key] = typed if number is None else number
    command: Command = fields.build(kind, given, "")
    return command


@cache
def _number_fields(kind: Any) -> dict[str, Decimal]:
    """Each with its `near` for `read_number`."""
    described = inspect.type_info(kind)
    assert isinstance(described, inspect.StructType)
    return {
        field.encode_name: THOUSANDS if isinstance(part, inspect.IntType) else DECIMALS
        for field in described.fields
        for part in getattr(field.type, "types", (field.type,))
        if isinstance(part, inspect.IntType | inspect.DecimalType)
    }
