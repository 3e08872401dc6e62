from django.db import models

from marketlab.rooms.models import Room


class Digest(models.Model):
    """A cached result from finished rounds. It names nobody, and is made again if deleted."""

    room = models.ForeignKey(Room, models.CASCADE, related_name="digests")
    key = models.CharField(max_length=100)
    content = models.TextField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("room", "key"), name="one_digest_a_key"),)

    def __str__(self) -> str:
        return self.key
