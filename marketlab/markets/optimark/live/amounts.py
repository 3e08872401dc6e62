"""Writes the debrief's averages: cents per share, whole dollars and percentages."""

from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from marketlab.kit.money import DOLLARS, Currency, money

NOTHING = "\N{EN DASH}"
_CENTS = Currency(_("%(amount)s¢"), usual_places=1, most_places=1)


def cents_per_share(total: Decimal, shares: int) -> Decimal | None:
    return round(100 * total / shares, 1) if shares else None


def signed_cents(cents: Decimal | None) -> str:
    return NOTHING if cents is None else money(cents, _CENTS, is_padded=True, is_signed=True)


def whole_dollars(amount: Decimal | float | None) -> str:
    return NOTHING if amount is None else money(round(amount), DOLLARS)


def percentage(part: int, whole: int) -> str:
    return f"{part / whole:.0%}" if whole else NOTHING
