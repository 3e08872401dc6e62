from datetime import datetime, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

from django.conf import settings
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from engines.errors import InputError, Unavailable, gettext_noop
from engines.simulation.activity import read_outline
from marketlab.courses.limits import MAX_TEXT_LENGTH
from marketlab.kit.exercises import prose
from marketlab.kit.registry import live_market
from marketlab.kit.types import Text
from marketlab.lessons.catalog import LessonFile, shipped
from marketlab.lessons.lesson import require_markets
from marketlab.lessons.models import OWN_SLUG_PREFIX, Learner, OwnLesson
from marketlab.practice.sets import ProblemSet, set_url
from marketlab.rooms.models import Phase, Room, Seat
from marketlab.rooms.solo import LEVELS
from marketlab.web.codes import new_code
from marketlab.web.errors import explain
from marketlab.web.names import folded
from marketlab.web.templatetags.parts import translated

LINK_LENGTH = 10
CLAIM_CODE_LENGTH = 10
MAX_TITLE_LENGTH = 200
MEETING_LENGTH = timedelta(hours=12)


def new_link_code() -> str:
    return new_code(LINK_LENGTH)


def new_claim_code() -> str:
    return new_code(CLAIM_CODE_LENGTH)


class Course(models.Model):
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="courses")
    code = models.CharField(max_length=LINK_LENGTH, unique=True, default=new_link_code)
    title = models.CharField(max_length=MAX_TEXT_LENGTH)
    time_zone = models.CharField(max_length=64)
    needs_claim_code = models.BooleanField(default=False)
    understanding_percent = models.PositiveSmallIntegerField(default=40)
    late_percent = models.PositiveSmallIntegerField(default=50)
    profit_percent = models.PositiveSmallIntegerField(default=0)

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("course", args=[self.code])

    def lock(self) -> None:
        """Make other changes to it wait for this transaction. On SQLite, every change waits."""
        Course.objects.select_for_update(no_key=True).filter(pk=self.pk).first()

    def members_by_name(self) -> list["Member"]:
        """Sorted here, as SQLite puts Álvarez after Zeller and PostgreSQL follows its locale."""
        return sorted(self.members.all(), key=lambda each: (folded(each.name), each.name, each.pk))

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def completion_percent(self) -> int:
        return 100 - self.understanding_percent

    @property
    def taking_part_percent(self) -> int:
        return 100 - self.profit_percent


class Member(models.Model):
    """One student's place in a course. A place from a roster has no learner until it is claimed."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="members")
    learner = models.ForeignKey(Learner, models.SET_NULL, null=True, related_name="memberships")
    name = models.CharField(max_length=MAX_TEXT_LENGTH)
    student_id = models.CharField(max_length=MAX_TEXT_LENGTH, blank=True)
    email = models.CharField(max_length=MAX_TEXT_LENGTH, blank=True)
    section = models.CharField(max_length=MAX_TEXT_LENGTH, blank=True)
    is_on_roster = models.BooleanField(default=False)
    """Whether the instructor listed them. If not, the name is only what the student typed."""
    claim_code = models.CharField(max_length=CLAIM_CODE_LENGTH, blank=True)
    """Emptied when it is used."""
    joined = models.DateTimeField(null=True)

    class Meta:
        ordering = (Lower("name"), "pk")
        constraints = (
            models.UniqueConstraint(fields=("course", "learner"), name="one_place_a_learner"),
        )

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("course-student", args=[self.course.code, self.pk])

    @property
    def printed_code(self) -> str:
        half = CLAIM_CODE_LENGTH // 2
        return self.claim_code and f"{self.claim_code[:half]}-{self.claim_code[half:]}"

    def personal_link(self, join_link: str) -> str:
        return f"{join_link}?claim={self.printed_code}"


class Kind(models.TextChoices):
    LESSON = "lesson", _("Lesson")
    PRACTICE = "practice", _("Practice set")
    LIVE = "live", _("Live activity")
    SOLO = "solo", _("Solo game")


class Assignment(models.Model):
    course = models.ForeignKey(Course, models.CASCADE, related_name="assignments")
    kind = models.CharField(max_length=8, choices=Kind)
    title = models.CharField(max_length=MAX_TITLE_LENGTH)
    due = models.DateTimeField()
    points = models.PositiveSmallIntegerField(default=10)

    series = models.CharField(max_length=80, blank=True)
    """The name that its attempts are kept under, which for a lesson is its slug."""
    problems = models.JSONField(default=dict)
    """A practice set's fields. For a lesson, {"tasks": […]}, as `note_tasks` last wrote it.

    For a solo game, its "level" and "role", either of which may be empty.
    """
    # A copy, so that deleting a saved activity never breaks a course.
    activity_file = models.TextField(blank=True)

    class Meta:
        ordering = ("due", "pk")

    def __str__(self) -> str:
        return prose.heading(translated(self.title))

    def get_absolute_url(self) -> str:
        return reverse("assignment", args=[self.course.code, self.pk])

    @property
    def is_live(self) -> bool:
        return self.kind == Kind.LIVE

    @property
    def is_solo(self) -> bool:
        return self.kind == Kind.SOLO

    @property
    def is_game(self) -> bool:
        return self.is_live or self.is_solo

    @property
    def level_title(self) -> Text:
        return LEVELS.get(self.problems["level"], "") if self.is_solo else ""

    @cached_property
    def lesson_file(self) -> LessonFile | None:
        """None if its author has deleted it, or if it came with a plug-in that is missing."""
        if self.series in shipped():
            return shipped()[self.series]
        own = OwnLesson.objects.filter(slug=self.series).first()
        return LessonFile(own.slug, bytes(own.data), is_shipped=False) if own else None

    @cached_property
    def problem_set(self) -> ProblemSet:
        """Raises `Unavailable`."""
        return ProblemSet(**self.problems)

    @cached_property
    def why_unavailable(self) -> str:
        """Why students cannot do it on this installation, or "" if they can."""
        try:
            self._check_available()
        except InputError as error:
            return explain(error)
        return ""

    @property
    def task_ids(self) -> list[str] | None:
        """Its lesson's tasks. None if the lesson is unavailable and they were never noted."""
        if self.why_unavailable:
            noted: list[str] | None = self.problems.get("tasks")
            return noted
        return self.lesson_file.lesson.task_ids if self.lesson_file else []

    def note_tasks(self) -> None:
        """Keep a copy of a lesson's task ids, so that it can be graded if its plug-in goes."""
        if (
            self.kind == Kind.LESSON
            and self.task_ids
            and self.task_ids != self.problems.get("tasks")
        ):
            self.problems = {"tasks": self.task_ids}
            Assignment.objects.filter(pk=self.pk).update(problems=self.problems)

    def _check_available(self) -> None:
        if self.is_game:
            live_market(read_outline(self.activity_file).market)
        elif self.kind == Kind.PRACTICE:
            ProblemSet(**self.problems)
        elif self.lesson_file:
            require_markets(self.lesson_file.lesson.markets)
        elif not self.series.startswith(OWN_SLUG_PREFIX):
            raise Unavailable(
                gettext_noop(
                    'The lesson "%(lesson)s" comes with a market whose plug-in is not installed or '
                    "did not load. Nothing is lost: it opens again when the plug-in is back."
                ),
                lesson=self.series,
            )

    @cached_property
    def open_room(self) -> Room | None:
        """The room that its class is meeting in now."""
        recent = Room.objects.filter(
            meeting__assignment=self, created__gt=timezone.now() - MEETING_LENGTH
        )
        return recent.exclude(phase=Phase.DEBRIEF).order_by("pk").last()

    @property
    def work_url(self) -> str:
        """Where a student does it, or "" if there is nowhere just now."""
        if self.why_unavailable or self.is_solo:  # a solo game is started by a form
            return ""
        if self.is_live:
            return reverse("join-room", args=[self.open_room.code]) if self.open_room else ""
        if self.kind == Kind.PRACTICE:
            return set_url(self.problem_set)
        return reverse("lesson", args=[self.series]) if self.lesson_file else ""


class Allowance(models.Model):
    """An exception for one student: another due date for an assignment, or being excused it."""

    member = models.ForeignKey(Member, models.CASCADE, related_name="allowances")
    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="allowances")
    due = models.DateTimeField(null=True)
    is_excused = models.BooleanField(default=False)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("member", "assignment"), name="one_allowance_each"),
        )

    def __str__(self) -> str:
        return f"{self.member_id}/{self.assignment_id}"


class Meeting(models.Model):
    """A room opened from a course.

    It is kept when its assignment is removed, so that deleting a student's data still finds it.
    """

    course = models.ForeignKey(Course, models.CASCADE, related_name="meetings")
    assignment = models.ForeignKey(Assignment, models.SET_NULL, null=True, related_name="meetings")
    room = models.OneToOneField(Room, models.CASCADE, related_name="meeting")

    def __str__(self) -> str:
        return str(self.room_id)


class Attendance(models.Model):
    """Links a seat in a room to the member who sat in it.

    It is stored, because the browser that identified them may later be cleared or shared.
    """

    member = models.ForeignKey(Member, models.CASCADE, related_name="attendances")
    seat = models.OneToOneField(Seat, models.CASCADE, related_name="attendance")

    def __str__(self) -> str:
        return f"{self.member_id}/{self.seat_id}"


class SoloGame(models.Model):
    """One member's playing of a solo assignment. It outlives its room."""

    member = models.ForeignKey(Member, models.CASCADE, related_name="solo_games")
    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="solo_games")
    room = models.OneToOneField(Room, models.SET_NULL, null=True, related_name="solo_game")

    def __str__(self) -> str:
        return f"{self.member_id}/{self.assignment_id}"


class SoloRound(models.Model):
    """A scored round of a solo game in which its student took part."""

    game = models.ForeignKey(SoloGame, models.CASCADE, related_name="rounds")
    plan_index = models.IntegerField()
    rank = models.FloatField()
    """From 0 for the last in their role to 1 for the first."""
    finished = models.DateTimeField()

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("game", "plan_index"), name="one_result_a_round"),
        )

    def __str__(self) -> str:
        return f"{self.game_id}/{self.plan_index}"


def closing_time(due: datetime) -> datetime:
    """Work due at 23:59 is on time until that minute is over."""
    return due + timedelta(minutes=1)
