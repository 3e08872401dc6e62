"""The query language: a few of Python's expressions, read with `ast` and never run as code.

Values are Decimals, text, booleans, None, lists, dictionaries and `Source`s. A query can reach no
attribute of a Python object, and can call only what a `Source` or `FUNCTIONS` hands it.
"""

import ast
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache, partial
from typing import Any, Final

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.scenario import fields

MAX_LENGTH: Final = 500
MAX_OPERATIONS: Final = 50_000


class Source(ABC):
    """Something whose names a query can read, such as a run."""

    @abstractmethod
    def get(self, name: str) -> Any:
        """The value of a name. Raises `InputError` if there is none."""


def rounded(number: Decimal, places: Decimal | int = 0) -> Decimal:
    return number.quantize(Decimal(1).scaleb(-int(places)), ROUND_HALF_UP)


FUNCTIONS: Final[Mapping[str, Callable[..., Any]]] = {
    "sum": lambda numbers: sum(numbers, Decimal()),
    "count": lambda entries: Decimal(len(entries)),
    "unique": lambda entries: list(dict.fromkeys(entries)),
    "sorted": lambda entries: sorted(entries),
    "round": rounded,
    "min": min,
    "max": max,
    "abs": abs,
    "any": any,
    "all": all,
}
_CONSTANTS: Final = {"true": True, "false": False, "none": None}
_OPERATORS: Final[Mapping[type[ast.AST], Callable[..., Any]]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.In: lambda entry, entries: entry in entries,
    ast.NotIn: lambda entry, entries: entry not in entries,
    ast.USub: operator.neg,
    ast.Not: operator.not_,
}


def evaluate(query: str, source: Source) -> Any:
    """Raises `InputError` if the query is faulty, or asks for something that the run lacks."""
    try:
        return _Evaluation(source).value(_parse(query), {})
    except LookupError:
        raise InputError(
            _("%(query)s asks for an entry that the list does not have"), query=query
        ) from None
    except InputError:
        raise
    except (TypeError, ValueError, ArithmeticError, AttributeError, RecursionError) as error:
        raise InputError(
            _("%(query)s cannot be worked out (%(cause)s)"), query=query, cause=error
        ) from None


@lru_cache(maxsize=4096)
def _parse(query: str) -> ast.expr:
    if len(query) > MAX_LENGTH:
        raise InputError(_("a query may have up to %(limit)s characters"), limit=MAX_LENGTH)
    try:
        return ast.parse(f"({query}\n)", mode="eval").body
    except (SyntaxError, ValueError, RecursionError):
        raise InputError(_("%(query)s is not a valid query"), query=query) from None


def check_reads_a_run(query: str) -> None:
    names = {node.id for node in ast.walk(_parse(query)) if isinstance(node, ast.Name)}
    if not names - {*FUNCTIONS, *_CONSTANTS}:
        raise InputError(_("%(query)s is typed in; read it from a run"), query=query)


class _Evaluation:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._operations = 0

    def value(self, node: ast.expr, bound: Mapping[str, Any]) -> Any:
        self._operations += 1
        if self._operations > MAX_OPERATIONS:
            raise InputError(_("the query takes too long"))
        of = partial(self.value, bound=bound)
        match node:
            case ast.Constant(bool() | str() | None as constant):
                return constant
            case ast.Constant(int() | float() as number):
                return Decimal(str(number))
            case ast.Name(name):
                known = {**_CONSTANTS, **FUNCTIONS, **bound}
                return known[name] if name in known else self._source.get(name)
            case ast.List(entries):
                return [of(entry) for entry in entries]
            case ast.Attribute(owner, name):
                return _member(of(owner), name)
            case ast.Subscript(owner, index):
                key = of(index)
                return _member(of(owner), key) if isinstance(key, str) else of(owner)[int(key)]
            case ast.Call(function, arguments, keywords):
                named = {str(keyword.arg): of(keyword.value) for keyword in keywords}
                return of(function)(*map(of, arguments), **named)
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](_number(of(left)), _number(of(right)))
            case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](of(operand))
            case ast.BoolOp(joiner, parts):
                return (all if isinstance(joiner, ast.And) else any)(map(of, parts))
            case ast.Compare(first, signs, rest) if all(type(s) in _OPERATORS for s in signs):
                sides = [of(side) for side in (first, *rest)]
                return all(_OPERATORS[type(s)](*sides[at : at + 2]) for at, s in enumerate(signs))
            case ast.IfExp(test, then, otherwise):
                return of(then if of(test) else otherwise)
            case ast.ListComp(entry, [loop]) | ast.GeneratorExp(entry, [loop]) if isinstance(
                loop.target, ast.Name
            ):
                scopes = ({**bound, loop.target.id: each} for each in of(loop.iter))
                kept = (s for s in scopes if all(self.value(test, s) for test in loop.ifs))
                return [self.value(entry, scope) for scope in kept]
        raise InputError(_("%(part)s is not part of the query language"), part=ast.unparse(node))


def _number(value: object) -> Decimal:
    if not isinstance(value, Decimal):
        raise TypeError(f"{str(value)[:40]} is not a number")
    return value


def _member(owner: object, name: str) -> Any:
    match owner:
        case Source():
            return owner.get(name)
        case dict() if name in owner:
            return owner[name]
        case list() if name == "where":
            return partial(_where, owner)
        case list():
            return [_member(entry, name) for entry in owner]
    raise fields.unknown(name, owner if isinstance(owner, dict) else (), "")


def _where(entries: Iterable[dict[str, Any]], /, **wanted: object) -> list[dict[str, Any]]:
    return [entry for entry in entries if wanted.items() <= entry.items()]
