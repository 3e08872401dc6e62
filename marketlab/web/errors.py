"""Shows the engines' errors to visitors, in their language."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext

from engines.errors import InputError, Unavailable


def explain(error: InputError) -> str:
    cause = gettext(error.template) % error.facts
    return f"{error.place}: {cause}" if error.place else cause


class UnavailableMiddleware(MiddlewareMixin):
    """Any page may meet something stored that needs a missing plug-in or a newer version."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Unavailable):
            return None
        return render(request, "declined.html", {"why": explain(error)}, status=409)
