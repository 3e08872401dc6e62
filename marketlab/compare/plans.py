"""Reads which study is wanted, within the forms' limits."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext as _

from engines.comparison.study import Study
from marketlab.compare.experiments import experiments
from marketlab.compare.forms import Bounded, ComparisonForm, RunsForm, with_defaults
from marketlab.compare.markets import one_arm_each
from marketlab.web.forms import error_sentences

PREDICTIONS = {"up": 1, "down": -1, "unclear": 0}


class BadPlan(Exception):
    """Its arguments are sentences for the learner."""


class Plan(NamedTuple):
    """A study, as a query string or a command line asks for it."""

    study: Study
    experiment: str
    """Empty for the comparison of all markets."""
    prediction: int | None

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> "Plan":
        slug = given.get("experiment", "")
        if slug and slug not in experiments():
            raise BadPlan(_("There is no such experiment."))
        form = with_defaults(RunsForm if slug else ComparisonForm, given)
        if not form.is_valid():
            raise BadPlan(*error_sentences(form))
        if isinstance(form, ComparisonForm):
            arms = one_arm_each(form.conditions())
        else:
            arms = experiments()[slug].arms
        if not arms:
            raise BadPlan(_("No market on this site takes part in the comparison."))
        study = Study(arms, form.cleaned_data["runs"], form.cleaned_data["seed"])
        return cls(study, slug, PREDICTIONS.get(given.get("prediction", "")))


def whole_number(given: Mapping[str, Any], name: str, low: int, high: int) -> int:
    try:
        number: int = Bounded(name, low, high, low).clean(given.get(name))
    except forms.ValidationError as error:
        raise BadPlan(*(f"{name}: {message}" for message in error.messages)) from None
    return number
