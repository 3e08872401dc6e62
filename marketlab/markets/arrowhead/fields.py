"""Fields that several of the Tokyo sandbox's forms have."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from engines import arrowhead as tse
from marketlab.web.forms import Segmented


class RulesField(forms.TypedChoiceField):
    widget = Segmented

    def __init__(self, **kwargs: Any) -> None:
        choices = [(rules.value, rules.value) for rules in tse.Rules]
        super().__init__(label=_("Rules of"), choices=choices, coerce=tse.Rules, **kwargs)
