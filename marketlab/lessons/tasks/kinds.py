"""Public names, kept at the address that release 1 gave them."""

from marketlab.kit.exercises.kinds import read_task

__all__ = ["read_task"]
