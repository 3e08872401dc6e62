"""Primex in lessons: every cent of the ruler can be an answer."""

from decimal import Decimal

from django.utils.translation import gettext_lazy

from marketlab.kit.exercises.facts import Facts
from marketlab.kit.exercises.lesson_parts import Chapter, LessonParts
from marketlab.markets.primex.ruler import Ruler
from marketlab.markets.primex.words import CURRENCY


def cents(run: Facts) -> list[Decimal]:
    return [target.price for target in Ruler(run.view["bid"], run.view["ask"]).targets]


LESSON_PARTS = LessonParts(
    currency=CURRENCY,
    chapters=(
        Chapter("primex", "Primex", gettext_lazy("A crowd competes to beat the quoted price.")),
    ),
    price_labels=".px-ruler :is(b, .px-cent)",
    facts={"cents": cents},
)
