"""Translates the engines' input errors."""

from django.utils.translation import gettext

from engines.errors import InputError


def explain(error: InputError) -> str:
    cause = gettext(error.template) % error.facts
    return f"{error.place}: {cause}" if error.place else cause
