"""Primex in a live room."""

from marketlab.markets.primex.live.market import LivePrimex

LIVE = LivePrimex()
