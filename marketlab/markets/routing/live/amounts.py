"""Yen as the live screens and the debrief write them."""

from decimal import Decimal


def yen(amount: Decimal) -> str:
    return yen_a_share(amount).removesuffix(".00")


def yen_a_share(amount: Decimal) -> str:
    rounded = round(amount, 2)
    return f"{'−' if rounded < 0 else ''}¥{abs(rounded):,.2f}"
