"""The choices that make a worksheet."""

from secrets import randbelow

from django import forms
from django.utils.translation import gettext_lazy as _

from marketlab.practice.drills import MAX_SEED
from marketlab.practice.sets import KINDS, LEVELS, MAX_COUNT, ProblemSet


class WorksheetForm(forms.Form):
    kinds = forms.MultipleChoiceField(
        choices=list(KINDS.items()),
        error_messages={"required": _("Choose at least one of the listed kinds of problem.")},
    )
    level = forms.TypedChoiceField(label=_("Level"), choices=list(LEVELS.items()), coerce=int)
    count = forms.IntegerField(label=_("Problems"), min_value=1, max_value=MAX_COUNT)
    seed = forms.IntegerField(
        label=_("Sheet number"),
        help_text=_("Leave it empty for new problems. The same number gives the same sheet."),
        min_value=0,
        max_value=MAX_SEED,
        required=False,
    )

    def problem_set(self) -> ProblemSet:
        seed = self.cleaned_data["seed"]
        return ProblemSet(
            **self.cleaned_data | {"seed": randbelow(100_000) if seed is None else seed}
        )
