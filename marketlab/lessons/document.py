"""Public names, kept at the address that release 1 gave them."""

from marketlab.kit.exercises.document import as_document

__all__ = ["as_document"]
