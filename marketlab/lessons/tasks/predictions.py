"""Public names, kept at the address that release 1 gave them."""

from marketlab.kit.exercises.predictions import Choice, Number, PickPrice, PickTrader

__all__ = ["Choice", "Number", "PickPrice", "PickTrader"]
