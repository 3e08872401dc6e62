"""Parts of sentences: ranges of sizes, and lists."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from engines.optimark.limits import LOT
from marketlab.kit.narrator import shares

MOST_SPELLED_OUT = 6
"""A longer list is cut short, and ends with a count of the rest."""


def size_range(smallest: int, largest: int) -> str:
    if smallest == largest:
        return _("exactly %(shares)s") % {"shares": shares(largest)}
    if smallest == LOT:
        return _("up to %(shares)s") % {"shares": shares(largest)}
    return _("%(smallest)s to %(shares)s") % {
        "smallest": f"{smallest:,}",
        "shares": shares(largest),
    }


def listed(items: Iterable[str], unlisted: int = 0) -> str:
    every = list(items)
    shown = ", ".join(every[:MOST_SPELLED_OUT])
    more = len(every[MOST_SPELLED_OUT:]) + unlisted
    return _("%(list)s and %(count)s more") % {"list": shown, "count": more} if more else shown
