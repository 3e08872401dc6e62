"""From plain JSON values to typed records, forgiving letter case and naming every fault.

msgspec's own conversion is strict about case, accepts NaN, and does not say what would have been
accepted, so this walks its description of the types instead.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from decimal import Decimal, InvalidOperation
from difflib import get_close_matches
from functools import cache
from typing import Any, Final, TypeVar, cast

from msgspec import inspect

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.scenario.syntax import Pairs

MAX_NUMBER: Final = 10**12
MAX_DECIMAL_PLACES: Final = 18
MAX_TEXT_LENGTH: Final = 2000

T = TypeVar("T")

_CONTROL_OR_BROKEN = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_DECIMAL = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d{1,6})?", re.ASCII)


def convert(value: object, target: type[T], place: str = "") -> T:
    """`value` as the type `target`."""
    return cast(T, _convert(value, _describe(cast(type, target)), place))


def keyword(value: object, choices: Mapping[str, T], place: str) -> T:
    """The choice that `value` names, whatever its letter case."""
    if isinstance(value, str) and value in choices:
        return choices[value]
    if isinstance(value, str | Decimal):
        spelled = str(value).strip().casefold()
        for name, choice in choices.items():
            if name.casefold() == spelled:
                return choice
    raise unknown(value, choices, place)


def unknown(value: object, choices: Iterable[str], place: str) -> InputError:
    return InputError(
        _("%(value)s is unknown; use one of: %(choices)s"),
        place,
        value=_shown(value),
        choices=", ".join(choices),
    )


def members(value: object, place: str, *, fold_case: bool = True) -> dict[str, object]:
    """The keys and values of a JSON object."""
    if not isinstance(value, Pairs):
        raise _wrong_type(_("expected an object in { }, got %(value)s"), value, place)
    found: dict[str, object] = {}
    for written, member in value:
        key = written.strip().casefold() if fold_case else written
        if key in found:
            raise InputError(_("the key %(key)s is given twice"), place, key=_shown(key))
        found[key] = member
    return found


def items(value: object, place: str, limit: int | None) -> list[object]:
    """The entries of a JSON array."""
    if not isinstance(value, list) or isinstance(value, Pairs):
        raise _wrong_type(_("expected a list in [ ], got %(value)s"), value, place)
    if limit is not None and len(value) > limit:
        raise InputError(
            _("%(count)s entries are more than the limit of %(limit)s"),
            place,
            count=f"{len(value):,}",
            limit=f"{limit:,}",
        )
    return value


def check_keys(
    given: Mapping[str, object], known: Iterable[str], required: Iterable[str], place: str
) -> None:
    names = list(known)
    for key in given:
        if key in names:
            continue
        if close := get_close_matches(key[:64], names, n=1):
            template = _('unknown key %(key)s; did you mean "%(known)s"?')
        elif names:
            template = _("unknown key %(key)s; the keys here are: %(known)s")
        else:
            template = _("unknown key %(key)s; this step takes none")
        raise InputError(template, place, key=_shown(key), known=", ".join(close or names))
    for key in required:
        if key not in given:
            raise missing(key, place)


def check_format(top: Mapping[str, object], known: int) -> None:
    """Call this first: a later format may have other keys, so its number is the fault to report."""
    if "format" in top and (given := convert(top["format"], int, "format")) != known:
        raise InputError(
            _("this version of MarketLab reads format %(known)s, not %(given)s"),
            "format",
            known=known,
            given=given,
        )


def missing(key: str, place: str) -> InputError:
    return InputError(_('the field "%(key)s" is missing'), place, key=key)


def build(record_type: type[T], given: Mapping[str, object], place: str, **ready: object) -> T:
    """A record from the members of an object, and fields that the caller has already converted."""
    fields = _fields_of(cast(type, record_type))
    required = (key for key, field in fields.items() if field.required and key not in ready)
    check_keys(given, fields, required, place)
    converted = {
        fields[key].name: _convert(value, fields[key].type, _inside(place, key))
        for key, value in given.items()
        if key not in ready and (value is not None or fields[key].required)
    }
    return record_type(**converted, **ready)


@cache
def _describe(target: type) -> inspect.Type:
    return inspect.type_info(target)


@cache
def _fields_of(record_type: type) -> dict[str, inspect.Field]:
    described = _describe(record_type)
    assert isinstance(described, inspect.StructType)
    return {field.encode_name: field for field in described.fields}


def _convert(value: object, kind: inspect.Type, place: str) -> Any:
    match kind:
        case inspect.StrType():
            return _text(value, kind, place)
        case inspect.IntType():
            return _whole_number(value, kind, place)
        case inspect.DecimalType():
            return _decimal(value, place)
        case inspect.EnumType():
            return keyword(value, {str(member.value): member for member in kind.cls}, place)
        case inspect.LiteralType():
            return keyword(value, {str(choice): choice for choice in kind.values}, place)
        case inspect.UnionType():
            (present,) = (part for part in kind.types if not isinstance(part, inspect.NoneType))
            return None if value is None else _convert(value, present, place)
        case inspect.BoolType():
            if not isinstance(value, bool):
                raise _wrong_type(_("expected true or false, got %(value)s"), value, place)
            return value
        case inspect.StructType():
            if isinstance(value, str | Decimal) and (key := getattr(kind.cls, "shorthand", None)):
                return build(kind.cls, {key: value}, place)
            return build(kind.cls, members(value, place), place)
        case inspect.VarTupleType():
            entries = enumerate(items(value, place, kind.max_length))
            return tuple(_convert(entry, kind.item_type, f"{place}[{i}]") for i, entry in entries)
        case inspect.TupleType():
            return _row(value, kind, place)
        case inspect.DictType():
            named = members(value, place, fold_case=False)
            items(list(named), place, kind.max_length)
            return {
                _convert(key, kind.key_type, place): _convert(
                    member, kind.value_type, _inside(place, key)
                )
                for key, member in named.items()
            }
    raise TypeError(f"a scenario cannot hold {kind}")


def _row(value: object, kind: inspect.TupleType, place: str) -> tuple[object, ...]:
    entries = items(value, place, None)
    if len(entries) != len(kind.item_types):
        raise InputError(
            _("expected a list of %(count)s values"), place, count=len(kind.item_types)
        )
    return tuple(
        _convert(entry, part, f"{place}[{i}]")
        for i, (entry, part) in enumerate(zip(entries, kind.item_types, strict=True))
    )


def _text(value: object, kind: inspect.StrType, place: str) -> str:
    if not isinstance(value, str):
        raise _wrong_type(_("expected text in quotes, got %(value)s"), value, place)
    limit = kind.max_length or MAX_TEXT_LENGTH
    if len(value) > limit:
        raise InputError(_("the text is longer than %(limit)s characters"), place, limit=limit)
    if kind.min_length and not value.strip():
        raise InputError(_("this may not be empty"), place)
    if _CONTROL_OR_BROKEN.search(value):
        raise InputError(_("the text holds a control character or a broken one"), place)
    return value


def _whole_number(value: object, kind: inspect.IntType, place: str) -> int:
    if not isinstance(value, Decimal) or _bounded(value, place) != value.to_integral_value():
        raise _wrong_type(_("expected a whole number, got %(value)s"), value, place)
    if kind.ge is not None and kind.le is not None and not kind.ge <= value <= kind.le:
        raise InputError(
            _("%(value)s is not from %(low)s to %(high)s"),
            place,
            value=_shown(value),
            low=f"{kind.ge:,}",
            high=f"{kind.le:,}",
        )
    return int(value)


def _decimal(value: object, place: str) -> Decimal:
    if isinstance(value, str):
        digits = unicodedata.normalize("NFKC", value).strip()
        if _DECIMAL.fullmatch(digits):
            value = Decimal(digits)
    if not isinstance(value, Decimal):
        raise _wrong_type(_('expected a number such as "50.375", got %(value)s'), value, place)
    return _bounded(value, place)


def _bounded(number: Decimal, place: str) -> Decimal:
    try:
        in_range = number.copy_abs() <= MAX_NUMBER
    except InvalidOperation:  # NaN has no order
        raise InputError(_("NaN is not a number"), place) from None
    if not in_range:
        raise InputError(
            _("%(value)s is out of range; the limit is %(limit)s"),
            place,
            value=_shown(number),
            limit=f"{MAX_NUMBER:,}",
        )
    exponent = int(number.as_tuple().exponent)
    if exponent < -MAX_DECIMAL_PLACES:
        raise InputError(
            _("%(value)s has more than %(limit)s decimal places"),
            place,
            value=_shown(number),
            limit=MAX_DECIMAL_PLACES,
        )
    return Decimal(int(number)) if exponent > 0 else number


def _inside(place: str, key: str) -> str:
    return f"{place}.{key}" if place else key


def _wrong_type(template: str, value: object, place: str) -> InputError:
    return InputError(template, place, value=_shown(value))


def _shown(value: object) -> str:
    """A short form of a value that is safe to print."""
    match value:
        case Pairs():
            return "{…}"
        case list():
            return "[…]"
        case None:
            return "null"
        case bool():
            return str(value).lower()
    text = _CONTROL_OR_BROKEN.sub("\ufffd", str(value))
    text = text if len(text) <= 40 else text[:39] + "…"
    return f'"{text}"' if isinstance(value, str) else text
