"""The short phrases of OptiMark's pictures. Whole sentences are in `words`."""

from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from engines.messages import Side
from engines.optimark import ProfileClass, Region, Setup
from engines.optimark.limits import LOT
from engines.prices import plain
from marketlab.kit.narrator import Narrator

CLASS_NAMES = {
    ProfileClass.BOOK: gettext_lazy("book"),
    ProfileClass.CUSTOMER: gettext_lazy("customer"),
    ProfileClass.PRINCIPAL: gettext_lazy("principal"),
    ProfileClass.CQS: gettext_lazy("public quote"),
}


def full(shares: int) -> str:
    return f"{shares:,}"


def brief(shares: int) -> str:
    """Exact, but as short as can be: 7.5k for 7,500."""
    if shares < 1_000:
        return str(shares)
    if shares % 100_000 or shares < 1_000_000:
        return _("%(thousands)sk") % {"thousands": plain(Decimal(shares) / 1_000)}
    return _("%(millions)sm") % {"millions": plain(Decimal(shares) / 1_000_000)}


def sizes(smallest: int, largest: int, *, short: bool = False) -> str:
    write = brief if short else full
    facts = {"smallest": write(smallest), "largest": write(largest)}
    if smallest == largest:
        return _("exactly %(largest)s") % facts
    if smallest == LOT:
        return _("up to %(largest)s") % facts
    return _("%(smallest)s to %(largest)s") % facts


def clause(side: Side, region: Region, words: Narrator[Setup]) -> str:
    if side is Side.BUY:
        template = _("Buy %(sizes)s at %(price)s or less")
    else:
        template = _("Sell %(sizes)s at %(price)s or more")
    return template % {"sizes": sizes(region.min, region.max), "price": words.price(region.price)}


def percent(part: float, whole: float) -> str:
    """A length for an SVG attribute. It is a string, so that no template localises its point."""
    return f"{100 * part / whole:.2f}%"


def unbroken(price: str) -> str:
    """A price such as 50 3/8, with a space at which no line may break."""
    return price.replace(" ", "\N{NO-BREAK SPACE}")
