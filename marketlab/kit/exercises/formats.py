"""Writes a query's value for a reader."""

from collections.abc import Callable
from decimal import Decimal

from django.utils.translation import gettext

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.prices import plain
from engines.scenario import fields
from marketlab.kit import narrator
from marketlab.kit.exercises.facts import Facts
from marketlab.kit.exercises.query import rounded
from marketlab.kit.money import money

_MOST_PLACES = 4
_LARGEST = 10**18


def written(value: object, form: str, run: Facts) -> str:
    write = fields.keyword(form, _forms(run), "")
    match value:
        case Decimal() if abs(value) < _LARGEST:
            return write(rounded(value, _MOST_PLACES)).replace(" ", "\N{NO-BREAK SPACE}")
        case str():
            return value
        case [only]:
            return written(only, form, run)
        case [*first, last]:
            return gettext("%(first)s and %(last)s") % {
                "first": gettext(", ").join(written(each, form, run) for each in first),
                "last": written(last, form, run),
            }
    raise InputError(
        _("expected a number, a name or a list, got %(value)s"), value=str(value)[:200]
    )


def figure(number: Decimal) -> str:
    return f"{Decimal(plain(number)):,f}"


def _forms(run: Facts) -> dict[str, Callable[[Decimal], str]]:
    words, parts = run.timeline.words, run.parts
    return {
        "number": figure,
        "price": lambda price: parts.price_prefix + words.price(Decimal(plain(price))),
        "money": lambda amount: money(amount, parts.currency),
        "shares": lambda count: narrator.shares(int(count)),
        "seconds": narrator.duration,
        "percent": lambda share: f"{figure(share * 100)}%",
    }
