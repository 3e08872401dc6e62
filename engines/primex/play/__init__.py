"""Primex as a classroom game."""

from engines.primex.play.game import PrimexGame

GAME = PrimexGame
