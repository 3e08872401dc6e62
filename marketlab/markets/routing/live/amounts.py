"""Yen as the live screens and the debrief write them."""

from decimal import Decimal

from marketlab.markets.arrowhead.figures import figure


def yen(amount: Decimal) -> str:
    rounded = round(amount, 2)
    return f"{'−' if rounded < 0 else ''}¥{figure(abs(rounded))}"


def yen_a_share(amount: Decimal) -> str:
    rounded = round(amount, 2)
    return f"{'−' if rounded < 0 else ''}¥{abs(rounded):,.2f}"
