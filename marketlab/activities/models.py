from functools import cached_property

import msgspec
from django.conf import settings
from django.db import models
from django.urls import reverse

from engines.errors import InputError, Unavailable
from engines.simulation.activity import Activity, read_activity, read_outline
from marketlab.kit.registry import live_market
from marketlab.web.errors import explain


class SavedActivity(models.Model):
    """An activity that an instructor changed or imported, kept as its file."""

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
        """None if this installation cannot read it. It can still be exported."""
        try:
            return None if self.why_unavailable else read_activity(self.file)
        except InputError:
            return None

    @cached_property
    def why_unavailable(self) -> str:
        """Names the market's plug-in if that is missing, and is otherwise empty."""
        try:
            live_market(read_outline(self.file).market)
        except Unavailable as error:
            return explain(error)
        except msgspec.DecodeError:
            pass  # the file itself is faulty, which `activity` shows
        return ""
