from django.contrib.auth.models import AbstractUser
from django.db import models


class Instructor(AbstractUser):
    """The first one is a superuser, whom the pages call the administrator."""


class Invitation(models.Model):
    """A link that makes one account. Only its hash is kept, so the database opens nothing."""

    sender = models.ForeignKey(Instructor, models.CASCADE, related_name="invitations")
    note = models.CharField(max_length=80, blank=True)
    token_hash = models.CharField(max_length=64, unique=True)
    expires = models.DateTimeField()

    def __str__(self) -> str:
        return self.note
