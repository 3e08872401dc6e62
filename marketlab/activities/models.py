from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse

from engines.errors import InputError
from engines.simulation.activity import Activity, read_activity


class SavedActivity(models.Model):
    instructor = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="saved_activities"
    )
    file = models.TextField()
    changed = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ("-changed",)

    def __str__(self) -> str:
        return self.activity.title if self.activity else str(self.pk)

    def get_absolute_url(self) -> str:
        return reverse("saved-activity", args=[self.pk])

    @cached_property
    def activity(self) -> Activity | None:
        """None if this version cannot read it. It can still be exported and mended."""
        try:
            return read_activity(self.file)
        except InputError:
            return None
