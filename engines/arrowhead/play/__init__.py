"""The Tokyo Stock Exchange as a classroom game."""

from engines.arrowhead.play.game import TokyoGame

GAME = TokyoGame
