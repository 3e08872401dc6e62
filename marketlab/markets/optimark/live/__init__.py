"""OptiMark in a live room."""

from marketlab.markets.optimark.live.market import LiveOptiMark

LIVE = LiveOptiMark()
