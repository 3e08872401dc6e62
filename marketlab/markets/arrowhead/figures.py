"""Numbers as the ladder writes them: bare, since every price is yen and every size is shares."""

from collections.abc import Iterable
from decimal import Decimal

from engines.arrowhead import Trade
from engines.prices import plain


def figure(number: Decimal | int) -> str:
    return f"{Decimal(plain(number)):,f}"


def percent(part: Decimal | float, whole: Decimal | float) -> str:
    """An SVG length. Shapes placed by percentage stretch with the page, while text does not."""
    return f"{100 * float(part) / float(whole or 1):.2f}%"


def shares_in(trades: Iterable[Trade]) -> int:
    return sum(trade.quantity for trade in trades)


def cost_of(trades: Iterable[Trade]) -> Decimal:
    return sum((trade.price * trade.quantity for trade in trades), Decimal())


def average_price(trades: list[Trade]) -> Decimal:
    return round(cost_of(trades) / shares_in(trades), 2)
