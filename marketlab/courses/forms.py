import secrets
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.db import transaction
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from engines.simulation.activity import Activity, Level, write_activity
from marketlab.courses import limits
from marketlab.courses.models import MAX_TITLE_LENGTH, Allowance, Assignment, Course, Kind
from marketlab.lessons.catalog import chapters, shipped
from marketlab.practice.sets import KINDS, LEVELS, MAX_COUNT, ProblemSet
from marketlab.rooms import solo
from marketlab.rooms.activities import shipped_activities
from marketlab.web.forms import Segmented
from marketlab.web.names import is_blank, tidy_text
from marketlab.web.templatetags.parts import translated

FIRST_YEAR, LAST_YEAR = 2000, 2100


@cache
def _zones() -> list[tuple[str, str]]:
    places = sorted(name for name in available_timezones() if "/" in name and "Etc/" not in name)
    return [(name, name.replace("_", " ")) for name in ("UTC", *places)]


def _percent(label: Any, help_text: Any) -> forms.IntegerField:
    return forms.IntegerField(label=label, help_text=help_text, min_value=0, max_value=100)


def _points() -> forms.IntegerField:
    return forms.IntegerField(
        label=_("Points"),
        help_text=_("Its weight in the course grade. With 0, it is optional."),
        initial=10,
        min_value=0,
        max_value=limits.MAX_POINTS,
    )


class TextField(forms.CharField):
    def __init__(self, label: Any, **options: Any) -> None:
        super().__init__(label=label, max_length=limits.MAX_TEXT_LENGTH, **options)

    def to_python(self, value: Any) -> str:
        return "" if is_blank(value or "") else tidy_text(value)


class DueField(forms.DateTimeField):
    """Read in the active time zone. Django refuses a time that the clocks skip or repeat."""

    def __init__(self, label: Any, **options: Any) -> None:
        widget = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
        help_text = _("In the course's time zone.")
        super().__init__(label=label, widget=widget, help_text=help_text, **options)

    def to_python(self, value: Any) -> datetime | None:
        try:
            return super().to_python(value)
        except forms.ValidationError as error:
            if error.code != "ambiguous_timezone":
                raise
        raise forms.ValidationError(
            _("The clocks change then, so that time happens twice or not at all. Choose another.")
        )

    def validate(self, value: datetime | None) -> None:
        super().validate(value)
        if value and not FIRST_YEAR <= value.year <= LAST_YEAR:
            raise forms.ValidationError(
                gettext("Choose a year from %(first)s to %(last)s.")
                % {"first": FIRST_YEAR, "last": LAST_YEAR}
            )


class NewCourseForm(forms.ModelForm):  # type: ignore[type-arg]
    title = TextField(_("Title"))
    time_zone = forms.ChoiceField(label=_("Time zone"), choices=_zones)

    class Meta:
        model = Course
        fields: tuple[str, ...] = ("title", "time_zone")


class CourseForm(NewCourseForm):
    needs_claim_code = forms.BooleanField(
        label=_("Joining needs a claim code"),
        help_text=_("Importing a roster turns this on. Without a roster, it closes the course."),
        required=False,
    )
    understanding_percent = _percent(
        _("Understanding (%)"), _("Of a lesson or practice set. The rest is for finishing.")
    )
    late_percent = _percent(_("Credit for late work (%)"), _("With 100, lateness costs nothing."))
    profit_percent = _percent(
        _("Trading result (%)"),
        _("Of a live activity or a solo game. The rest is for taking part. Profit is partly luck."),
    )

    class Meta(NewCourseForm.Meta):
        fields = (
            *NewCourseForm.Meta.fields,
            *("needs_claim_code", "understanding_percent", "late_percent", "profit_percent"),
        )

    @transaction.atomic
    def save(self, commit: bool = True) -> Any:
        """A new time zone is taken as a correction, so work due at 23:59 is still due at 23:59."""
        old, course = Course.objects.get(pk=self.instance.pk).zone, super().save()
        if old != course.zone:
            extended = Allowance.objects.filter(member__course=course, due__isnull=False)
            for dated in (*course.assignments.all(), *extended):
                dated.due = dated.due.astimezone(old).replace(tzinfo=course.zone)
                dated.save(update_fields=["due"])
        return course


class AssignForm(forms.Form):
    """Makes assignments. Each subclass adds the fields that choose the work, above these two."""

    due = DueField(_("Due"))
    points = _points()

    def __init__(self, course: Course, data: Any) -> None:
        next_week = datetime.combine(timezone.localdate() + timedelta(days=7), time(23, 59))
        super().__init__(data, initial={"due": next_week})
        self.course = course
        self.order_fields([name for name in self.fields if name not in ("due", "points")])

    def chosen(self) -> Iterator[Assignment]:
        raise NotImplementedError

    @transaction.atomic
    def save(self) -> bool:
        self.course.lock()
        made = [each for each in self.chosen() if not self._repeats(each)]
        if self.course.assignments.count() + len(made) > limits.MAX_ASSIGNMENTS:
            refusal = gettext("A course can have up to %(limit)s assignments.")
            self.add_error(None, refusal % {"limit": limits.MAX_ASSIGNMENTS})
            return False
        for each in made:
            each.course = self.course
            each.due, each.points = self.cleaned_data["due"], self.cleaned_data["points"]
            each.save()
            each.note_tasks()
        return True

    def _repeats(self, made: Assignment) -> bool:
        """A double click must not make the work count twice."""
        alike = self.course.assignments.filter(
            kind=made.kind, title=made.title, due=self.cleaned_data["due"]
        )
        return any(_content(each) == _content(made) for each in alike)


def _content(assignment: Assignment) -> tuple[object, ...]:
    """What is assigned, apart from a set's seed."""
    if assignment.kind == Kind.PRACTICE:
        return (assignment.problems | {"seed": 0},)
    return assignment.series, assignment.activity_file, assignment.is_solo and assignment.problems


class LessonsForm(AssignForm):
    def __init__(self, course: Course, data: Any) -> None:
        super().__init__(course, data)
        taken = set(course.assignments.values_list("series", flat=True))
        files = [file for file in shipped().values() if file.slug not in taken]
        unassigned = course.owner.lessons.exclude(slug__in=taken).order_by("pk")
        own = dict(unassigned.values_list("slug", "title"))
        self.titles = own | {file.slug: file.lesson.title.strip() for file in files}
        groups = [
            (title, [(f.slug, f.title) for f in files if f.chapter == name])
            for name, title, _summary in chapters().values()
        ]
        groups.append((_("Your own lessons"), list(own.items())))
        self.fields["lessons"] = forms.MultipleChoiceField(
            label=_("Lessons"),
            choices=[group for group in groups if group[1]],
            widget=forms.CheckboxSelectMultiple({"class": "choices"}),
            error_messages={"required": _("Tick at least one lesson.")},
        )
        self.order_fields(["lessons"])

    def chosen(self) -> Iterator[Assignment]:
        for slug, title in self.titles.items():
            if slug in self.cleaned_data["lessons"]:
                yield Assignment(kind=Kind.LESSON, series=slug, title=title)


class PracticeForm(AssignForm):
    title = TextField(_("Title (required)"), help_text=_("Students see it on their list."))
    kinds = forms.MultipleChoiceField(
        label=_("Kinds of problem"),
        choices=KINDS.items(),
        widget=forms.CheckboxSelectMultiple({"class": "choices"}),
        error_messages={"required": _("Tick at least one kind of problem.")},
    )
    level = forms.TypedChoiceField(
        label=_("Level"), choices=LEVELS.items(), coerce=int, initial=2, widget=Segmented
    )
    count = forms.IntegerField(
        label=_("Number of problems"), initial=6, min_value=1, max_value=MAX_COUNT
    )

    def chosen(self) -> Iterator[Assignment]:
        data = self.cleaned_data
        made = ProblemSet(data["kinds"], data["level"], data["count"], secrets.randbits(52))
        yield Assignment(
            kind=Kind.PRACTICE, title=data["title"], series=made.series, problems=made.as_json()
        )


class GameForm(AssignForm):
    """Chooses one of the shipped activities, or of the instructor's own."""

    def __init__(self, course: Course, data: Any) -> None:
        super().__init__(course, data)
        saved = course.owner.saved_activities.all()
        self.activities = shipped_activities() | {
            f"saved/{each.pk}": each.activity for each in saved if each.activity
        }
        self.fields["activity"] = forms.ChoiceField(
            label=_("Activity"),
            choices=[(key, _described(each)) for key, each in self.activities.items()],
            widget=forms.RadioSelect({"class": "choices described"}),
        )
        self.order_fields(["activity"])

    def _assignment(self, kind: Kind, **chosen: str) -> Assignment:
        activity = self.activities[self.cleaned_data["activity"]]
        file = write_activity(activity).decode()
        title = tidy_text(activity.title)[:MAX_TITLE_LENGTH]
        return Assignment(kind=kind, title=title, activity_file=file, problems=chosen)


class LiveForm(GameForm):
    due = DueField(_("When the class meets"))

    def __init__(self, course: Course, data: Any) -> None:
        super().__init__(course, data)
        self.initial["due"] = self.initial["due"].replace(hour=10, minute=0)

    def chosen(self) -> Iterator[Assignment]:
        yield self._assignment(Kind.LIVE)


class SoloForm(GameForm):
    level = forms.ChoiceField(
        label=_("Robots"),
        help_text=_("An activity with no levels keeps its own robots."),
        choices=solo.LEVELS.items(),
        initial=Level.NORMAL.value,
        required=False,
        widget=Segmented,
    )

    def __init__(self, course: Course, data: Any) -> None:
        super().__init__(course, data)
        roles = [
            (translated(each.title), [(r.name, translated(r.title)) for r in each.student_roles])
            for each in self.activities.values()
            if len(each.student_roles) > 1
        ]
        self.fields["role"] = forms.ChoiceField(
            label=_("Role"), choices=[("", _("The activity's main role")), *roles], required=False
        )
        self.order_fields(["activity", "level", "role"])

    def clean(self) -> None:
        activity = self.activities.get(self.cleaned_data.get("activity", ""))
        if activity is None:
            return
        if all(plan.practice for plan in activity.rounds):
            self.add_error(
                "activity", _("It has only practice rounds, so there is nothing to grade.")
            )
        roles = {role.name: translated(role.title) for role in activity.student_roles}
        if self.cleaned_data.get("role", "") not in ("", *roles):
            refusal = gettext("That role is from another activity. This one has: %(roles)s.")
            self.add_error("role", refusal % {"roles": ", ".join(roles.values())})

    def chosen(self) -> Iterator[Assignment]:
        data = self.cleaned_data
        has_levels = self.activities[data["activity"]].has_levels
        level = (data["level"] or Level.NORMAL.value) if has_levels else ""
        yield self._assignment(Kind.SOLO, level=level, role=data["role"])


def _described(activity: Activity) -> str:
    parts = translated(activity.title), translated(activity.summary)
    return format_html("<span><strong>{}</strong> <small>{}</small></span>", *parts)


ASSIGN_FORMS = {
    Kind.LESSON: LessonsForm,
    Kind.PRACTICE: PracticeForm,
    Kind.LIVE: LiveForm,
    Kind.SOLO: SoloForm,
}


class DueAndPointsForm(forms.ModelForm):  # type: ignore[type-arg]
    due = DueField(_("Due"))
    points = _points()

    class Meta:
        model = Assignment
        fields = ("due", "points")
