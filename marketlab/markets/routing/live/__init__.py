"""Best execution in a live room."""

from marketlab.markets.routing.live.market import LiveRouting

LIVE = LiveRouting()
