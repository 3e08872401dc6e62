"""For plain views that wait on a worker."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from asgiref.sync import async_to_sync
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from marketlab import workers

T = TypeVar("T")
View = Callable[..., HttpResponse]


def in_worker(task: Callable[..., T], *arguments: object) -> T:
    return async_to_sync(workers.in_worker)(task, *arguments)


def explaining_refusal(view: View) -> View:
    """Answers work that the workers refused with a page that says why."""

    @wraps(view)
    def explained(request: HttpRequest, **parts: str) -> HttpResponse:
        try:
            return view(request, **parts)
        except workers.WorkRefused as refusal:
            return render(request, "lessons/busy.html", {"problems": [refusal]}, status=503)

    return explained
