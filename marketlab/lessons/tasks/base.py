"""Public names, kept at the address that release 1 gave them."""

from marketlab.kit.exercises.tasks import Answer, Task, Verdict

__all__ = ["Answer", "Task", "Verdict"]
