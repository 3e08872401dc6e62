"""Primex's commands and events in plain sentences."""

from marketlab.markets.primex.words.narrator import Words
from marketlab.markets.primex.words.phrases import CURRENCY, cents

__all__ = ["CURRENCY", "Words", "cents"]
