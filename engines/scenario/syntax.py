"""From the bytes of a file, as editors really save them, to plain JSON values."""

import json
import re
from decimal import Decimal, InvalidOperation
from typing import Final

from engines.errors import InputError
from engines.errors import gettext_noop as _

MAX_FILE_BYTES: Final = 20_000_000
MAX_DEPTH: Final = 32

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]|\\.)*+"?|[\[\]{}]', re.DOTALL)


class Pairs(list[tuple[str, object]]):
    """A JSON object that keeps repeated keys, so that they can be reported with their place."""


def parse_json(data: bytes | str) -> object:
    """JSON values, with every number an exact Decimal and every object a `Pairs`."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            _("the file is larger than the limit of %(limit)s MB"), limit=MAX_FILE_BYTES // 10**6
        )
    text = (_decode(data) if isinstance(data, bytes) else data).lstrip("\ufeff")
    # Some old editors end a file with Ctrl-Z.
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip().removesuffix("\x1a")
    if not text:
        raise InputError(_("the file is empty"))
    try:
        value = json.loads(
            text,
            parse_float=_number,
            parse_int=_number,
            parse_constant=_number,
            object_pairs_hook=Pairs,
        )
    except json.JSONDecodeError as error:
        raise InputError(
            _("this is not valid JSON (%(cause)s)"),
            _line_and_column(text, error.pos),
            cause=error.msg.removesuffix(" at"),
        ) from None
    except RecursionError:
        raise InputError(
            _("brackets are nested more than %(limit)s deep"),
            _line_and_column(text, _first_too_deep(text)),
            limit=MAX_DEPTH,
        ) from None
    return value


def _number(digits: str) -> Decimal:
    try:
        return Decimal(digits)
    except InvalidOperation:  # an exponent too long even for Decimal
        return Decimal("Infinity")


def _decode(data: bytes) -> str:
    try:
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            _("the text is not UTF-8 or UTF-16; save the file as UTF-8"), f"line {line}"
        ) from None


def _first_too_deep(text: str) -> int:
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        if depth > MAX_DEPTH:
            return token.start()
    return 0


def _line_and_column(text: str, position: int) -> str:
    line = text.count("\n", 0, position) + 1
    column = position - text.rfind("\n", 0, position)
    return f"line {line}, column {column}"
