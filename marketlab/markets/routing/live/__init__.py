"""Best execution in a live room."""

from marketlab.markets.routing.live.screens import RoutingLive

LIVE = RoutingLive()
