"""Public names, kept at the address that release 1 gave them."""

from marketlab.kit.exercises.goals import Arrange, Goal, Send

__all__ = ["Arrange", "Goal", "Send"]
