"""The form that changes an activity. Its fields follow from the types of the market's settings."""

import re
from collections.abc import Iterator
from enum import Enum
from typing import Any, NamedTuple

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from msgspec import inspect, structs

from engines.errors import InputError
from engines.messages import Record
from engines.simulation.activity import Activity, Ranking, RoundPlan, read_activity, write_activity
from marketlab.kit.registry import live_market
from marketlab.kit.types import Text
from marketlab.web.errors import explain
from marketlab.web.forms import NumberField, WholeNumberField
from marketlab.web.names import is_blank
from marketlab.web.templatetags.parts import translated


class RoundFields(NamedTuple):
    plan: RoundPlan
    main: list[forms.BoundField]
    brief: forms.BoundField
    is_left_out: forms.BoundField


class ActivityForm(forms.Form):
    """Each field is named for its place in the file, so an error in the file can be shown on it."""

    changed_activity: Activity

    def __init__(self, activity: Activity, data: Any = None) -> None:
        super().__init__(data)
        self._activity = activity
        self._labels = live_market(activity.market).setting_labels
        self._add("", activity, "title", _("Title"))
        help_text = _("A larger class is split into markets of this size. 0 keeps it in one.")
        self._add("", activity, "group_size", _("Students in one market"), help_text)
        help_text = _("Before each round, while trading is still closed.")
        self._add("", activity, "briefing_seconds", _("Seconds to read the brief"), help_text)
        self._add_standings(activity)
        for name, (label, about) in self._labels.items():
            # A setting that every round sets for itself is changed in the rounds.
            if not all(name in plan.settings for plan in activity.rounds):
                self._add("settings-", activity.settings, name, label, about)
        for index, plan in enumerate(activity.rounds):
            self._add_round(index, plan)

    def general_fields(self) -> list[forms.BoundField]:
        return [field for field in self if "-" not in field.name]

    def setting_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("settings-")]

    def round_fields(self) -> Iterator[RoundFields]:
        for index, plan in enumerate(self._activity.rounds):
            prefix = f"rounds-{index}-"
            *main, brief, is_left_out = (f for f in self if f.name.startswith(prefix))
            yield RoundFields(plan, main, brief, is_left_out)

    def clean(self) -> None:
        if self.errors:
            return
        plans = dict(enumerate(self._activity.rounds))
        kept = [index for index in plans if not self.cleaned_data[f"rounds-{index}-left_out"]]
        rounds = [
            structs.replace(
                plans[index],
                settings=plans[index].settings | self._changes(f"rounds-{index}-settings-"),
                **self._changes(f"rounds-{index}-"),
            )
            for index in kept
        ]
        settings = structs.replace(self._activity.settings, **self._changes("settings-"))
        draft = structs.replace(
            self._activity, settings=settings, rounds=tuple(rounds), **self._changes("")
        )
        try:
            self.changed_activity = read_activity(write_activity(draft))
        except InputError as error:
            place = re.sub(r"^rounds\[(\d+)\]", lambda m: f"rounds-{kept[int(m[1])]}", error.place)
            name = place.replace(".", "-")
            if name in self.fields or name == "rounds":
                error.place = ""
            self.add_error(name if name in self.fields else None, capfirst(explain(error)))

    def _changes(self, prefix: str) -> dict[str, Any]:
        """Only the fields that were changed, so that an unchanged text is still translated."""
        inner = {name.removeprefix(prefix): name for name in self.fields if name.startswith(prefix)}
        return {
            key: self.cleaned_data[name]
            for key, name in inner.items()
            if "-" not in key and name in self.changed_data
        }

    def _add_standings(self, activity: Activity) -> None:
        self.fields["ranking"] = forms.TypedChoiceField(
            label=_("The table over all rounds"),
            help_text=_("By places, one lucky round cannot decide the winner."),
            choices=[
                (Ranking.PLACES.value, _("By average place")),
                (Ranking.TOTAL.value, _("By total score")),
            ],
            coerce=Ranking,
            initial=activity.ranking.value,
            required=False,
            empty_value=activity.ranking,
        )
        help_text = _("A place can hint at the others' hidden trades and values.")
        self._add(
            "", activity, "shows_place", _("Show students their place as they play"), help_text
        )
        help_text = _("A robot then plays until the student is back. With 0, none ever does.")
        self._add("", activity, "stand_in_seconds", _("Seconds away before a stand-in"), help_text)

    def _add_round(self, index: int, plan: RoundPlan) -> None:
        prefix = f"rounds-{index}-"
        self._add(prefix, plan, "title", _("Title"))
        self._add(prefix, plan, "seconds", _("Length in seconds"))
        settings = self._activity.settings_for(index)
        for name, (label, about) in self._labels.items():
            if name in plan.settings:
                self._add(f"{prefix}settings-", settings, name, label, about)
        self.fields[f"{prefix}brief"] = _Paragraph(
            label=_("What students are told"),
            help_text=_("If it mentions a setting that you have changed, change it here too."),
            initial=translated(plan.brief),
            required=False,
            max_length=_type_of(plan, "brief").max_length,
            widget=forms.Textarea({"rows": 3}),
        )
        self.fields[f"{prefix}left_out"] = forms.BooleanField(
            label=_("Leave this round out"), required=False
        )

    def _add(self, prefix: str, record: Record, name: str, label: Text, about: Text = "") -> None:
        value = getattr(record, name)
        if field := _field_for(_type_of(record, name)):
            field.label = str(label)
            field.help_text = f"{about} {field.help_text}".strip()
            field.initial = translated(value) if name == "title" else _plain(value)
            self.fields[prefix + name] = field


class _Line(forms.CharField):
    def to_python(self, value: Any) -> str:
        text = super().to_python(value) or ""
        return "" if is_blank(text) else text


class _Paragraph(forms.CharField):
    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


def _plain(value: object) -> object:
    return value.value if isinstance(value, Enum) else value


def _type_of(record: Record, name: str) -> Any:
    described = inspect.type_info(type(record))
    assert isinstance(described, inspect.StructType)
    return next(field.type for field in described.fields if field.name == name)


def _field_for(kind: inspect.Type) -> forms.Field | None:
    """None for a list or a table, which can be changed only by editing the file."""
    match kind:
        case inspect.BoolType():
            return forms.BooleanField(required=False)
        case inspect.IntType(ge=int(low), le=int(high)):
            limits = _("From %(low)s to %(high)s.") % {"low": f"{low:,}", "high": f"{high:,}"}
            return WholeNumberField(help_text=limits)
        case inspect.IntType():
            return WholeNumberField()
        case inspect.DecimalType():
            return NumberField()
        case inspect.StrType():
            return _Line(max_length=kind.max_length)
        case inspect.EnumType():
            return _choice_field([member.value for member in kind.cls])
        case inspect.LiteralType():
            return _choice_field(list(kind.values))
        case inspect.UnionType(types=[present, inspect.NoneType()]):
            if field := _field_for(present):
                field.required = False
                if isinstance(field, forms.TypedChoiceField):
                    field.choices = [("", "–"), *field.widget.choices]
            return field
    return None


def _choice_field(values: list[Any]) -> forms.Field:
    by_text = {str(value): value for value in values}
    choices = [(text, translated(capfirst(text.replace("_", " ")))) for text in by_text]
    return forms.TypedChoiceField(choices=choices, coerce=by_text.get, empty_value=None)
