"""Input that no page of ours would send. MARKETLAB_FUZZ=20 tries 20 times as much of it."""

import io
import json
import os
import zipfile
from itertools import chain

from msgspec import inspect

EFFORT = int(os.environ.get("MARKETLAB_FUZZ", "1"))

_NUMBERS = ("0", "-1", "1.5", "1/0", "1e999999", "1e-999999", "NaN", "sNaN", "-Infinity")
_EDGES = (2**31, 10**12, -(10**12), 2**63, "9" * 30, "9" * 5000, "0." + "0" * 17 + "1")
_DIGITS = ("１２３", "²", "٣", "①")
_TEXTS = ("", " ", "\0", "a\0b", "a\r\nb", "%(x)s {x} %", "<b>'\"&", "ﷺ" * 20, "😀" * 20, "\u202e")
_SHAPES = ("[]", "{}", "null", "[" * 990, "0001-01-01T00:00", "9999-12-31T23:59", "x" * 30_000)
TYPED = (
    *(str(each).encode() for each in chain(_NUMBERS, _EDGES, _DIGITS, _TEXTS, _SHAPES)),
    b"\xff\xfe\x80",
    b"\xed\xa0\x80",  # half of a surrogate pair
)
JSON_VALUES = (
    *(None, True, [], {}, [[]], [None], [{}], {"": 1}, [1] * 3000, "\ud800"),
    *(0, -1, 1, 0.5, 1e-18, 1e308, float("nan"), float("inf"), 2**31, 2**63, 10**400),
    *(10**6, 10**9, 10**12, -(10**12), "999999999999.999999999999999999"),
    *_NUMBERS,
    *_DIGITS,
    *_TEXTS,
    "x" * 3000,
)


def some(chance, cases, count):
    cases = list(cases)
    return chance.sample(cases, min(len(cases), count * EFFORT))


def files(chance, sound):
    """Names and contents: files of the wrong kind, and a sound one damaged."""
    yield from (("sample", content) for content in (b"", b"\x89PNG\r\n\x1a\n", *TYPED))
    yield "large.csv", b"a,b\n" * 600_000
    yield "noise.xlsx", b"PK\x03\x04" + chance.randbytes(200)
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as zipped:
        zipped.writestr("xl/workbook.xml", "<workbook")
    yield "hollow.xlsx", archive.getvalue()
    yield "utf-16.txt", sound.decode().encode("utf-16")[:-1]
    yield from ((name, sound) for name in ("", "..", "x" * 400, "a\0b", "ﷺ.csv"))
    for _ in range(10 * EFFORT):
        at = chance.randrange(len(sound))
        yield "cut", sound[:at]
        yield "spliced", sound[:at] + chance.choice(TYPED) + sound[at + chance.randrange(4) :]
        if sound.startswith(b"{"):
            yield "retyped.json", json.dumps(spoiled(chance, json.loads(sound))).encode()


def spoiled(chance, value):
    """A JSON value with one part, at any depth, replaced or left out."""
    if not value or not isinstance(value, dict | list) or chance.random() < 0.1:
        return chance.choice(JSON_VALUES)
    copy = value.copy()
    key = chance.choice(list(copy) if isinstance(copy, dict) else range(len(copy)))
    if chance.random() < 0.1:
        del copy[key]
    else:
        copy[key] = spoiled(chance, copy[key])
    return copy


def command(chance, kind, hints):
    """Fields for a command: all of the right type but some extreme, or else with one spoiled.

    `hints` has likely values by a field's name, so that a command gets past its first checks.
    """
    fields = _typed(chance, inspect.type_info(kind), "", hints)
    changed = spoiled(chance, fields) if chance.random() < 0.5 else fields
    return changed if isinstance(changed, dict) else fields | {"unknown": changed}


def _typed(chance, kind, name, hints):
    is_likely = chance.random() < 0.8
    match kind:
        case inspect.StructType():
            given = [each for each in kind.fields if each.required or chance.random() < 0.5]
            return {f.encode_name: _typed(chance, f.type, f.encode_name, hints) for f in given}
        case inspect.UnionType():
            return _typed(chance, kind.types[0], name, hints)
        case inspect.VarTupleType():
            return [_typed(chance, kind.item_type, name, hints) for _ in range(chance.randrange(4))]
        case inspect.TupleType():
            return [_typed(chance, each, name, hints) for each in kind.item_types]
        case inspect.DictType():
            key, value = kind.key_type, kind.value_type
            return {_typed(chance, key, name, hints): _typed(chance, value, name, hints)}
        case inspect.EnumType():
            return chance.choice(list(kind.cls)).value
        case inspect.LiteralType():
            return chance.choice(kind.values)
        case inspect.BoolType():
            return chance.random() < 0.5
        case _ if is_likely and hints.get(name):
            return chance.choice(hints[name])
        case inspect.StrType():
            return chance.choice(("x", "s1", "host", *_TEXTS))
    if is_likely:
        return chance.choice((1, 2, 3, 5, 100, 1000))
    fractions = (0.001, 1e-18, "999999999999.999") if isinstance(kind, inspect.DecimalType) else ()
    return chance.choice((0, -1, 10**6, 2**31, 10**12, -(10**12), *fractions))
