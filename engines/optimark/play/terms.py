"""Release 1 documented `TICK` here. The game's numbers are in `settings`."""

from engines.optimark.play.settings import TICK

__all__ = ["TICK"]
