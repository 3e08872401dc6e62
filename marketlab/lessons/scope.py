"""Public names, kept at the address that release 1 gave them."""

from marketlab.kit.exercises.scope import Scope

__all__ = ["Scope"]
