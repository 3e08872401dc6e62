"""Primex in lessons: every cent of the ruler can be an answer."""

from decimal import Decimal

from marketlab.lessons.facts import Facts
from marketlab.lessons.teaching import Teaching
from marketlab.markets.primex.ruler import Ruler
from marketlab.markets.primex.words import money


def cents(run: Facts) -> list[Decimal]:
    return [target.price for target in Ruler(run.view["bid"], run.view["ask"]).targets]


TEACHING = Teaching(money=money, price_labels=".px-ruler :is(b, .px-cent)", facts={"cents": cents})
