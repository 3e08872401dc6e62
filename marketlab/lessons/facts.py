"""Public names, kept at the address that release 1 gave them."""

from marketlab.kit.exercises.facts import Facts

__all__ = ["Facts"]
