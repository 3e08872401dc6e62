"""Primex's currency, and the phrases that several kinds of sentence share."""

from collections.abc import Iterable
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from engines import primex as px
from engines.messages import Side
from engines.prices import plain
from engines.primex.play.settings import SHARED_PAMM
from marketlab.kit.money import DOLLARS, MINUS, money

CURRENCY = DOLLARS._replace(most_places=4)
"""Fees and midpoints come in fractions of a cent."""


def cents(count: Decimal | int) -> str:
    template = ngettext("%(count)s cent", "%(count)s cents", 1 if count == 1 else 2)
    return template % {"count": plain(count).replace("-", MINUS)}


def by_side(side: Side, buying: str, selling: str) -> str:
    return buying if side is Side.BUY else selling


def listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))


def party(party_id: str) -> str:
    return {px.PAMM: _("its market maker"), px.AWAY: _("another market")}.get(party_id, party_id)


def daily_limit(name: str, limit: Decimal | None) -> str:
    if limit is None:
        return _("%(name)s may trade without a daily limit.") % {"name": name}
    template = _("The buys and sells of %(name)s may add up to %(limit)s a day.")
    return template % {"name": name, "limit": money(limit, CURRENCY)}


def trader_name(name: str) -> str:
    """The name that a game's market makers share in its journal is not meant for people."""
    return _("The market makers") if name == SHARED_PAMM else name
