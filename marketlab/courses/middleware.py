from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from marketlab.courses.membership import TwoPlaces


class RefusedMergeMiddleware(MiddlewareMixin):
    """Explains a progress code that a course refused, on a page that knows nothing of courses."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, TwoPlaces):
            return render(request, "declined.html", {"why": str(error)}, status=409)
        return None
