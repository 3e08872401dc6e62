"""What typed answers count."""

from decimal import Decimal
from typing import Final

from django.utils.translation import gettext_lazy as _

from marketlab.lessons.formats import figure
from marketlab.markets.narrator import shares
from marketlab.practice.problem import Unit

DOLLAR_WORDS: Final = r"dollars?|usd|\$|ドル"


def _shares(count: Decimal) -> str:
    return shares(int(count)) if count % 1 == 0 else figure(count)


SHARES: Final = Unit(_("Shares"), _shares, "shares?")
