"""Release 1 documented `Seat` here. The game's views are in `view`."""

from engines.primex.play.view import Seat

__all__ = ["Seat"]
