from django.conf import settings
from django.db import models


class Learner(models.Model):
    """Someone's progress, with no name and no account."""

    code = models.CharField(max_length=16, unique=True)
    """Typed on another device, it joins that device to this learner."""
    last_active = models.DateTimeField(auto_now=True, db_index=True)
    is_kept = models.BooleanField(default=False)
    """Set this for a member of a course, whose record must never be dropped to make room."""

    def __str__(self) -> str:
        return f"Learner {self.pk}"


class Device(models.Model):
    visitor = models.CharField(max_length=64, unique=True)
    learner = models.ForeignKey(Learner, models.CASCADE, related_name="devices")

    def __str__(self) -> str:
        return f"A device of learner {self.learner_id}"


class AttemptState(models.TextChoices):
    """Where a learner stands with an exercise. `flow` describes how it moves on."""

    ASKED = "asked"
    WRONG = "wrong"
    HINTED = "hinted"
    RIGHT = "right"
    SHOWN = "shown"


class Attempt(models.Model):
    """One learner's work on one task."""

    learner = models.ForeignKey(Learner, models.CASCADE, related_name="attempts")
    lesson = models.CharField(max_length=80, db_index=True)
    """A lesson's slug, or any other name for a set of tasks."""
    task = models.CharField(max_length=40)

    # What the page shows. Starting a lesson again clears these two, and nothing else.
    stage = models.CharField(max_length=8, choices=AttemptState, default=AttemptState.ASKED)
    answer = models.JSONField(default=dict)

    # The record of the first time through, for a gradebook.
    tries = models.PositiveIntegerField(default=0)
    first_try_right = models.BooleanField(default=False)
    solved = models.BooleanField(default=False)
    solution_shown = models.BooleanField(default=False)
    wrong_answers = models.JSONField(default=list)
    started = models.DateTimeField(auto_now_add=True)
    finished = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["learner", "lesson", "task"], name="one_attempt_a_task")
        ]

    def __str__(self) -> str:
        return f"{self.lesson}/{self.task}"

    @property
    def state(self) -> AttemptState:
        """The column `stage`, which keeps the name that it is stored under."""
        return AttemptState(self.stage)

    @property
    def is_revealed(self) -> bool:
        return self.stage in (AttemptState.RIGHT, AttemptState.SHOWN)

    @property
    def has_earned_hint(self) -> bool:
        return self.stage == AttemptState.WRONG

    @property
    def has_earned_solution(self) -> bool:
        return self.stage == AttemptState.HINTED


OWN_SLUG_PREFIX = "own-"
"""Tells the slug of an uploaded lesson from that of a shipped one."""


class OwnLesson(models.Model):
    """A lesson that an instructor uploaded. Anyone with its link may take it."""

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="lessons")
    slug = models.SlugField(unique=True)
    title = models.CharField(max_length=200)
    data = models.BinaryField()
    updated = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return self.title
