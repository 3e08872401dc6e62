from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from marketlab.courses.models import Course
from marketlab.web.addresses import site_address

View = Callable[..., HttpResponse]

page_with_forms = require_http_methods(["GET", "HEAD", "POST"])


def for_its_owner(view: View) -> View:
    """Passes on the course, in its time zone. To any other instructor it does not exist."""

    @wraps(view)
    def owned(request: HttpRequest, code: str, **parts: Any) -> HttpResponse:
        course = get_object_or_404(Course, code=code, owner=request.user)
        with timezone.override(course.zone):
            return view(request, course, **parts)

    return never_cache(login_required(owned))


def posted(request: HttpRequest, button: str) -> Any:
    """The data of the form with that button, or None if it was not the one sent."""
    return request.POST if button in request.POST else None


def join_link(request: HttpRequest, course: Course) -> str:
    return site_address(request) + reverse("course-home", args=[course.code])
