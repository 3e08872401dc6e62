"""Saving and importing an instructor's activities."""

from typing import Any, Final

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _

from engines.errors import InputError, gettext_noop
from engines.simulation.activity import Activity, read_activity, write_activity
from marketlab.accounts.models import Instructor
from marketlab.activities.models import SavedActivity
from marketlab.databases import take_turns
from marketlab.rooms.seating import Declined
from marketlab.web.errors import explain
from marketlab.web.names import is_blank

MAX_SAVED: Final = 100
MAX_FILE_KB: Final = 300


@transaction.atomic
def save(instructor: Instructor, activity: Activity, over: SavedActivity | None) -> SavedActivity:
    """Raises `Declined`."""
    take_turns(f"activities of {instructor.pk}")
    if over is None and instructor.saved_activities.count() >= MAX_SAVED:
        raise Declined(
            _("You have %(limit)s activities of your own, which is the limit. Delete one first.")
            % {"limit": MAX_SAVED}
        )
    saved = over or SavedActivity(instructor=instructor)
    saved.file = write_activity(activity).decode()
    saved.save()
    return saved


def import_file(instructor: Instructor, file: "UploadedFile[Any] | None") -> SavedActivity:
    """Raises `Declined`."""
    if file is None:
        raise Declined(_("Choose an activity file first."))
    if (file.size or 0) > MAX_FILE_KB * 1000:
        raise Declined(
            _("%(file)s is larger than the limit of %(limit)s kB.")
            % {"file": file.name, "limit": MAX_FILE_KB}
        )
    try:
        activity = read_activity(file.read())
        if is_blank(activity.title):
            raise InputError(gettext_noop("this may not be empty"), "title")
        return save(instructor, activity, None)
    except InputError as error:
        raise Declined(
            _("%(file)s was not imported: %(cause)s") % {"file": file.name, "cause": explain(error)}
        ) from None
