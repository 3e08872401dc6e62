"""OptiMark as a classroom game: block desks with secret orders, and timed cycles."""

from engines.optimark.play.game import BlockDesk

GAME = BlockDesk
