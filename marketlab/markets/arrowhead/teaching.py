"""The Tokyo Stock Exchange in lessons: its book and its tables."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from engines import arrowhead as tse
from marketlab.lessons.facts import Facts, as_data
from marketlab.lessons.formats import figure
from marketlab.lessons.query import rounded
from marketlab.lessons.teaching import Teaching


def yen(amount: Decimal) -> str:
    return _("%(amount)s yen") % {"amount": figure(rounded(amount, 2))}


def _tables(run: Facts, price: Decimal) -> Any:
    setup: Any = run.scenario.setup
    return as_data(tse.look_up(setup.rules, price, setup.ticks))


TEACHING = Teaching(
    money=yen,
    price_labels=".tse-ladder th[scope=row] span:first-child",
    facts={
        "bid": lambda run: run.view["buys"]["levels"][0]["price"],
        "ask": lambda run: run.view["sells"]["levels"][0]["price"],
        "tables": _tables,
    },
)
