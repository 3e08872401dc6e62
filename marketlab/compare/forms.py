"""What a learner may set, on the page and on the command line alike."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from engines.comparison.world import LOT, Conditions, Urgency
from marketlab.web.forms import Segmented, WholeNumberField


class Bounded(WholeNumberField):
    """A whole number from `low` to `high`."""

    def __init__(
        self, label: Any, low: int, high: int, initial: int, help_text: str | Promise = ""
    ) -> None:
        super().__init__(label=label, initial=initial)
        self.help_text: Any = help_text
        self.low, self.high = low, high

    def validate(self, value: int) -> None:
        if value is None or not self.low <= value <= self.high:
            raise forms.ValidationError(
                _("Type a whole number from %(low)s to %(high)s."),
                params={"low": f"{self.low:,}", "high": f"{self.high:,}"},
            )


class RunsForm(forms.Form):
    runs = Bounded(_("Runs"), 1, 200, 20, _("Up to 200. More runs give narrower intervals."))
    seed = Bounded(_("Seed"), 0, 10**12, 1, _("The same seed gives the same figures."))


class ComparisonForm(RunsForm):
    size = Bounded(_("Shares to buy"), LOT, 100_000, Conditions.size, _("From 100 to 100,000."))
    urgency = forms.ChoiceField(
        label=_("Urgency"),
        choices=[
            (Urgency.PATIENT.value, _("Patient")),
            (Urgency.STEADY.value, _("Steady")),
            (Urgency.URGENT.value, _("Urgent")),
        ],
        initial=Conditions.urgency.value,
        widget=Segmented,
        help_text=_(
            "Patient waits 7½ minutes for sellers to come. Steady keeps to an even pace over "
            "4½ minutes. Urgent takes what is on offer, for up to 90 seconds."
        ),
    )
    traders = Bounded(_("Other traders"), 0, 200, Conditions.traders, _("Up to 200."))
    informed = Bounded(
        _("Informed, %"), 0, 100, Conditions.informed_percent, _("They trade on secrets.")
    )
    leak = Bounded(
        _("Reaction to visible orders, %"),
        0,
        50,
        Conditions.leak_percent,
        _("Market makers count this much of a waiting order as already traded. Up to 50."),
    )
    hidden = Bounded(
        _("Hidden in Primex, %"),
        0,
        80,
        Conditions.hidden_percent,
        _("The share of market makers who hide instead of quoting. Up to 80."),
    )

    def clean_size(self) -> int:
        size: int = self.cleaned_data["size"]
        if size % LOT:
            raise forms.ValidationError(_("Shares trade in hundreds. Type a multiple of 100."))
        return size

    def conditions(self) -> Conditions:
        data = self.cleaned_data
        return Conditions(
            size=data["size"],
            urgency=Urgency(data["urgency"]),
            traders=data["traders"],
            informed_percent=data["informed"],
            leak_percent=data["leak"],
            hidden_percent=data["hidden"],
        )


def with_defaults(kind: type[RunsForm], given: Mapping[str, Any]) -> RunsForm:
    fields = kind.base_fields
    return kind({name: given.get(name, field.initial) for name, field in fields.items()})
