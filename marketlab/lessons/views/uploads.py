"""An instructor's own lessons."""

from typing import Final

from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from marketlab import workers
from marketlab.accounts.models import Instructor
from marketlab.databases import take_turns
from marketlab.kit.exercises.document import MAX_FILE_BYTES
from marketlab.lessons import check
from marketlab.lessons.catalog import LessonFile, shipped
from marketlab.lessons.models import OWN_SLUG_PREFIX, Attempt, OwnLesson
from marketlab.lessons.waiting import in_worker
from marketlab.web.addresses import site_address
from marketlab.web.codes import new_code

MAX_LESSONS: Final = 100
MAX_FAULTS_SHOWN: Final = 20


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def own_lessons(request: HttpRequest, slug: str = "") -> HttpResponse:
    """With a slug, a POST replaces that lesson, which keeps its link and its students' work."""
    owner = request.user
    assert isinstance(owner, Instructor)
    lesson = _owned_or_404(request, slug) if slug else OwnLesson(owner=owner)
    problems = _save(request, lesson) if request.method == "POST" else []
    if request.method == "POST" and not problems:
        return redirect(f"{reverse('own-lessons')}?saved={lesson.slug}")
    workers.warm_up()
    context = {
        "lessons": owner.lessons.defer("data").order_by("-updated"),
        "examples": shipped().values(),
        "problems": problems[:MAX_FAULTS_SHOWN],
        "saved": request.GET.get("saved"),
        "site_url": site_address(request),
        "limit": MAX_FILE_BYTES // 1000,
    }
    return render(request, "lessons/own.html", context)


@login_required
@require_safe
def download(request: HttpRequest, slug: str) -> HttpResponse:
    if slug in shipped():
        name, data = slug, shipped()[slug].data
    else:
        lesson = _owned_or_404(request, slug)
        name, data = slugify(lesson.title, allow_unicode=True) or slug, bytes(lesson.data)
    headers = {"Content-Disposition": content_disposition_header(True, f"{name}.toml")}
    return HttpResponse(data, "application/toml", headers=headers)


@login_required
@require_POST
def delete(request: HttpRequest, slug: str) -> HttpResponse:
    _owned_or_404(request, slug).delete()
    Attempt.objects.filter(lesson=slug).delete()
    return redirect("own-lessons")


def _owned_or_404(request: HttpRequest, slug: str) -> OwnLesson:
    return get_object_or_404(OwnLesson, slug=slug, owner=request.user)


def _save(request: HttpRequest, lesson: OwnLesson) -> list[str]:
    upload = request.FILES.get("file")
    if upload is None:
        return [_("Choose a file first.")]
    slug = lesson.slug or f"{OWN_SLUG_PREFIX}{new_code(10).lower()}"
    file = LessonFile(slug, upload.read(MAX_FILE_BYTES + 1), is_shipped=False)
    try:
        faults: list[str] = in_worker(check.faults, file)
    except workers.WorkRefused as refusal:
        faults = [str(refusal)]
    if faults:
        return [_("%(file)s was not saved.") % {"file": upload.name}, *faults]
    lesson.slug, lesson.title, lesson.data = slug, file.title, file.data
    with transaction.atomic():
        take_turns(f"lessons of {lesson.owner_id}")
        if lesson.pk is None and lesson.owner.lessons.count() >= MAX_LESSONS:
            return [_("You can keep %(limit)s lessons. Delete one first.") % {"limit": MAX_LESSONS}]
        lesson.save()
    return []
