"""OptiMark in a live room."""

from marketlab.markets.optimark.live.room import LiveOptiMark

LIVE = LiveOptiMark()
