"""Money and proportions as the block desk writes them."""

from decimal import Decimal

from django.utils.translation import gettext as _

from marketlab.markets.optimark.words import Words

MINUS = "\N{MINUS SIGN}"
NOTHING = "\N{EN DASH}"


class DeskWords(Words):
    def price(self, value: Decimal) -> str:
        """Always with cents, so that a column of prices lines up."""
        return f"{value:,.2f}"


def dollars(amount: Decimal) -> str:
    """Cents are left off large round sums."""
    is_round = amount % 1 == 0 and not 0 < abs(amount) < 100
    return f"{MINUS if amount < 0 else ''}${abs(amount):,.{0 if is_round else 2}f}"


def cents_per_share(total: Decimal, shares: int) -> Decimal | None:
    return round(100 * total / shares, 1) if shares else None


def signed_cents(cents: Decimal | None) -> str:
    if cents is None:
        return NOTHING
    sign = MINUS if cents < 0 else "+" if cents else ""
    return _("%(amount)s¢") % {"amount": f"{sign}{abs(cents)}"}


def percentage(part: int, whole: int) -> str:
    return f"{part / whole:.0%}" if whole else NOTHING
