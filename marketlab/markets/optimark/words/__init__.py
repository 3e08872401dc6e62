"""OptiMark's commands and events in plain sentences."""

from marketlab.markets.optimark.words.narrator import DeskWords, Words

__all__ = ["DeskWords", "Words"]
