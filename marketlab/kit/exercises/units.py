"""What typed answers count."""

from decimal import Decimal
from typing import Final

from django.utils.translation import gettext_lazy as _

from marketlab.kit.exercises.formats import figure
from marketlab.kit.exercises.problem import Unit
from marketlab.kit.narrator import shares

DOLLAR_WORDS: Final = r"dollars?|usd|\$|ドル"


def _shares(count: Decimal) -> str:
    return shares(int(count)) if count % 1 == 0 else figure(count)


SHARES: Final = Unit(_("Shares"), _shares, "shares?")
