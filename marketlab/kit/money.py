"""Writes money. Every sum and price with a currency on the site comes from here."""

from decimal import ROUND_HALF_UP, Decimal, localcontext
from typing import Final, NamedTuple

from django.utils.translation import gettext_lazy as _

from marketlab.kit.types import Text

MINUS: Final = "\N{MINUS SIGN}"


class Currency(NamedTuple):
    """How one market writes its money."""

    pattern: Text
    """Where the number goes, as %(amount)s."""
    usual_places: int = 2
    """A fraction is filled out to this many decimal places: $1.50, not $1.5."""
    most_places: int = 2
    """More for a market whose fees or prices come in fractions of a cent."""
    pads_prices: bool = False
    """Whether its traders write a whole price with decimals: $20.00, but ¥150."""


DOLLARS: Final = Currency("$%(amount)s", pads_prices=True)
YEN: Final = Currency("¥%(amount)s")
YEN_IN_WORDS: Final = Currency(_("%(amount)s yen"), usual_places=0)


def money(
    amount: Decimal | int,
    currency: Currency,
    *,
    places: int | None = None,
    is_padded: bool = False,
    is_signed: bool = False,
) -> str:
    """An amount, rounded half up to `places` or to the currency's own: −$50, $1,250.50.

    `is_padded` keeps the decimals of a whole amount ($20.00), so that prices line up.
    `is_signed` puts + before an amount above zero.
    """
    places = currency.most_places if places is None else places
    with localcontext(rounding=ROUND_HALF_UP):
        whole, _point, fraction = f"{abs(Decimal(amount)):,.{places}f}".partition(".")
    fraction = fraction.rstrip("0")
    is_zero = whole == "0" and not fraction
    if fraction or is_padded:
        fraction = fraction.ljust(currency.usual_places, "0")
    sign = "" if is_zero else MINUS if amount < 0 else "+" if is_signed else ""
    return sign + str(currency.pattern) % {"amount": f"{whole}.{fraction}".rstrip(".")}


def per_share(amount: Decimal | int, currency: Currency) -> str:
    """A price, or another amount for one share."""
    return money(amount, currency, is_padded=currency.pads_prices)
