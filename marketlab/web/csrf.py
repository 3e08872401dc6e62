"""Answers a form whose cookie has been cleared or replaced since its page was drawn."""

from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import get_token
from django.shortcuts import render


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Gives a new token, which only this site's own scripts can read, to send the form with."""
    response = render(request, "403_csrf.html", status=403)
    response["X-CSRFToken"] = get_token(request)
    return response
