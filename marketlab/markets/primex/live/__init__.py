"""Primex in a live room."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from engines.simulation.messages import Facts
from marketlab.markets.live import LiveMarket
from marketlab.markets.narrator import Narrator
from marketlab.markets.primex.words import Words


class LivePrimex(LiveMarket):
    words = Words
    score_labels = {"trading": _("Trading")}
    setting_labels = {}

    def money(self, amount: Decimal) -> str:
        return f"${amount:,.2f}"

    def brief(self, facts: Facts, words: Narrator[Any]) -> dict[str, str]:
        return facts


LIVE = LivePrimex()
