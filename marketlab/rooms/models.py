import secrets
from collections.abc import Iterable
from functools import cached_property, lru_cache

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from engines.errors import InputError, Unavailable, gettext_noop
from engines.simulation.activity import Activity, Outline, read_activity, read_outline
from engines.simulation.journal_format import FORMAT, check_readable
from engines.simulation.rehearsal import student
from marketlab.kit.registry import live_market
from marketlab.rooms.limits import MAX_MESSAGE_LENGTH, MAX_NICKNAME_LENGTH
from marketlab.web.codes import new_code

CODE_LENGTH = 5
RECOVERY_CODE_LENGTH = 8
PROCESS_NAME_LENGTH = 40

# Cached, because every student's page in a class parses the same file.
_read_activity = lru_cache(32)(read_activity)
_read_outline = lru_cache(32)(read_outline)


def new_seed() -> int:
    return secrets.randbits(62)


def new_recovery_code() -> str:
    return new_code(RECOVERY_CODE_LENGTH)


class Phase(models.TextChoices):
    LOBBY = "lobby"
    ROUND = "round"
    RESULTS = "results"
    DEBRIEF = "debrief"


class ServerProcess(models.Model):
    """The heartbeat of one of a site's several processes."""

    name = models.CharField(max_length=PROCESS_NAME_LENGTH, primary_key=True)
    seen = models.DateTimeField()

    def __str__(self) -> str:
        return self.name


class Room(models.Model):
    code = models.CharField(max_length=CODE_LENGTH, unique=True)
    # A room with no instructor is one student's, alone against robots.
    instructor = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True)
    # A copy, so that editing an activity never changes a class that was played.
    activity_file = models.TextField()
    seed = models.BigIntegerField(default=new_seed)
    created = models.DateTimeField(default=timezone.now)
    # For a student alone, the level that the activity's robots were set to, if it has levels.
    level = models.CharField(max_length=8, blank=True)
    # A solo game that a course grades. It is outside the limits on anonymous ones.
    is_assigned = models.BooleanField(default=False)
    # Each new owner raises this, and only the latest may write. See live/leases.py.
    epoch = models.IntegerField(default=0)
    # The name of the owner's process, on a site that has several.
    owner = models.CharField(max_length=PROCESS_NAME_LENGTH, blank=True)

    # Written only by the room's owner.
    phase = models.CharField(max_length=16, choices=Phase, default=Phase.LOBBY)
    speed = models.FloatField(default=1)
    message = models.CharField(max_length=MAX_MESSAGE_LENGTH, blank=True)
    is_locked = models.BooleanField(default=False)
    shows_names = models.BooleanField(default=True)
    shows_hidden = models.BooleanField(default=False)
    # Each slide of a debrief takes two steps: its question, and then its answer.
    debrief_step = models.IntegerField(default=0, db_column="debrief_stage")
    allows_programs = models.BooleanField(default=False)
    ranks_programs_apart = models.BooleanField(default=True)

    OWNED_FIELDS = (
        "phase",
        "speed",
        "message",
        "is_locked",
        "shows_names",
        "shows_hidden",
        "debrief_step",
        "allows_programs",
        "ranks_programs_apart",
    )

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("room", args=[self.code])

    @cached_property
    def outline(self) -> Outline:
        return _read_outline(self.activity_file)

    @cached_property
    def activity(self) -> Activity:
        """Raises `Unavailable`."""
        live_market(self.outline.market)
        try:
            return _read_activity(self.activity_file)
        except InputError as error:
            raise Unavailable(
                gettext_noop(
                    "This room was made by another version of MarketLab or of its market's "
                    "plug-in (%(cause)s). Nothing is lost: it opens again under that version."
                ),
                cause=str(error),
            ) from None

    def check_available(self) -> None:
        """Raises `Unavailable` if the room needs a plug-in or a version that is not here."""
        assert self.activity
        newest = self.rounds.aggregate(format=models.Max("journal_format", default=0))["format"]
        check_readable(newest)

    @property
    def is_solo(self) -> bool:
        return self.instructor_id is None

    def ranked_apart(self, seats: Iterable["Seat"]) -> set[str]:
        """The traders who are ranked among themselves, away from people."""
        return {seat.trader for seat in seats if seat.is_program and self.ranks_programs_apart}


class Seat(models.Model):
    """The journal knows a seat by number alone, so a person's data is all in this row."""

    room = models.ForeignKey(Room, models.CASCADE, related_name="seats")
    number = models.IntegerField()
    # Empty for a test student, which only the room's instructor can open.
    visitor = models.CharField(max_length=64, blank=True, db_index=True)
    recovery_code = models.CharField(max_length=RECOVERY_CODE_LENGTH, default=new_recovery_code)

    # Once the seat exists, written only by the room's owner.
    nickname = models.CharField(max_length=MAX_NICKNAME_LENGTH)
    role = models.CharField(max_length=64, blank=True)
    is_removed = models.BooleanField(default=False)
    token_hash = models.CharField(max_length=64, blank=True, db_index=True)
    # Set for good by the first command that a program gives.
    is_program = models.BooleanField(default=False)

    OWNED_FIELDS = ("nickname", "role", "is_removed", "token_hash", "is_program")

    class Meta:
        ordering = ("number",)
        constraints = (
            models.UniqueConstraint(fields=("room", "number"), name="one_seat_a_number"),
        )

    def __str__(self) -> str:
        return self.nickname

    @property
    def trader(self) -> str:
        return student(self.number)


class RoomRound(models.Model):
    """One playing of one of the activity's rounds. A rerun is another row."""

    room = models.ForeignKey(Room, models.CASCADE, related_name="rounds")
    number = models.IntegerField()
    plan_index = models.IntegerField()
    journal_format = models.IntegerField(default=FORMAT)
    is_finished = models.BooleanField(default=False)

    class Meta:
        ordering = ("number",)
        constraints = (
            models.UniqueConstraint(fields=("room", "number"), name="one_round_a_number"),
        )

    def __str__(self) -> str:
        return f"{self.room_id}/{self.number}"


class JournalEntry(models.Model):
    """A command and the events that it gave, as JSON. Rows are in order of id."""

    round = models.ForeignKey(RoomRound, models.CASCADE, related_name="entries")
    group = models.IntegerField()
    time_ms = models.IntegerField()
    actor = models.CharField(max_length=64)
    client_id = models.CharField(max_length=40, blank=True)
    command = models.TextField()
    events = models.TextField()

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.command
