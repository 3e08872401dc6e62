"""The Tokyo Stock Exchange in a live room."""

from marketlab.markets.arrowhead.live.market import LiveArrowhead

LIVE = LiveArrowhead()
