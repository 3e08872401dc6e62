"""The Tokyo Stock Exchange in lessons: its book and its tables."""

from decimal import Decimal

from django.utils.translation import gettext_lazy

from engines import arrowhead as tse
from marketlab.kit.exercises.facts import Facts, as_data
from marketlab.kit.exercises.lesson_parts import Chapter, LessonParts
from marketlab.kit.money import YEN_IN_WORDS


def _tables(run: Facts, price: Decimal) -> object:
    setup = run.scenario.setup
    assert isinstance(setup, tse.Setup)
    return as_data(tse.look_up(setup.rules, price, setup.ticks))


LESSON_PARTS = LessonParts(
    currency=YEN_IN_WORDS,
    chapters=(
        Chapter(
            "tse",
            gettext_lazy("Tokyo Stock Exchange"),
            gettext_lazy("Auctions, speed, and the brakes on a running price."),
        ),
    ),
    price_labels=".tse-ladder th[scope=row] span:first-child",
    facts={
        "bid": lambda run: run.view["buys"]["levels"][0]["price"],
        "ask": lambda run: run.view["sells"]["levels"][0]["price"],
        "tables": _tables,
    },
)
