"""A book of orders, as a problem states it."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import Final

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from engines import arrowhead as tse
from engines.messages import Side
from marketlab.kit.exercises.formats import figure
from marketlab.kit.exercises.problem import Table, Unit
from marketlab.kit.money import money
from marketlab.markets.arrowhead.currency import EXACT_YEN

UNIT: Final = 100

yen: Final = partial(money, currency=EXACT_YEN)
YEN: Final = Unit(gettext_lazy("Yen"), yen, "yen|jpy")


def order(side: Side, units: int, price: int | None, name: str = "") -> tse.Order:
    """An order named by default for its side and price, so that it is easy to find in the book."""
    name = name or f"{side.value.title()}@{price or 'market'}"
    return tse.Order(name, side, units * UNIT, None if price is None else Decimal(price))


def book_table(orders: Sequence[tse.Order]) -> Table:
    sizes = Counter[tuple[Side, Decimal | None]]()
    for each in orders:
        sizes[each.side, each.price] += each.quantity

    def row(price: Decimal | None) -> list[str]:
        sells, buys = (sizes[side, price] for side in (Side.SELL, Side.BUY))
        label = pgettext("the row of market orders", "Market") if price is None else figure(price)
        return [label, f"{sells:,}" if sells else "", f"{buys:,}" if buys else ""]

    prices = sorted({each.price for each in orders if each.price}, reverse=True)
    market = [row(None)] if any(each.price is None for each in orders) else []
    columns = [_("Price"), _("Sells"), _("Buys")]
    return Table(_("The book, in shares"), columns, [*market, *map(row, prices)], is_pictured=True)
