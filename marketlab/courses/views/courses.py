"""An instructor's courses, and one course's front page and settings."""

import io

import segno
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from marketlab.accounts.models import Instructor
from marketlab.courses import erasure
from marketlab.courses.forms import CourseForm, NewCourseForm
from marketlab.courses.limits import MAX_COURSES
from marketlab.courses.membership import comparable
from marketlab.courses.models import Course
from marketlab.courses.views.access import for_its_owner, join_link, page_with_forms, posted
from marketlab.databases import take_turns


@never_cache
@login_required
@page_with_forms
def course_list(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, Instructor)
    courses = request.user.courses
    form = NewCourseForm(request.POST or None, instance=Course(owner=request.user))
    if form.is_valid():
        with transaction.atomic():
            take_turns(f"courses of {request.user.pk}")
            if courses.count() < MAX_COURSES:
                return redirect(form.save())
        refusal = _("You can keep %(limit)s courses. Delete one first.")
        form.add_error(None, refusal % {"limit": MAX_COURSES})
    listed = courses.annotate(
        students=Count("members", distinct=True), assigned=Count("assignments", distinct=True)
    )
    return render(request, "courses/list.html", {"courses": listed.order_by("-pk"), "form": form})


@for_its_owner
@require_safe
def front_page(request: HttpRequest, course: Course) -> HttpResponse:
    context = {
        "course": course,
        "link": join_link(request, course),
        "assignments": course.assignments.all(),
        "joined": course.members.exclude(learner=None).count(),
    }
    return render(request, "courses/course.html", context)


@for_its_owner
@require_safe
def qr_code(request: HttpRequest, course: Course) -> HttpResponse:
    picture = io.BytesIO()
    segno.make_qr(join_link(request, course)).save(picture, "svg", light="#fff", omitsize=True)
    return HttpResponse(picture.getvalue(), "image/svg+xml")


@for_its_owner
@page_with_forms
def settings(request: HttpRequest, course: Course) -> HttpResponse:
    problems = []
    if "delete" in request.POST:
        if comparable(request.POST.get("confirm", "")) == comparable(course.title):
            erasure.erase_course(course)
            return redirect("courses")
        problems.append(_("That is not the course's title, so nothing was deleted."))
    # A copy, so that a refused title does not show in the page's heading.
    form = CourseForm(posted(request, "save"), instance=Course.objects.get(pk=course.pk))
    if form.is_valid():
        form.save()
        return redirect(f"{request.path}?saved")
    context = {"course": course, "form": form, "problems": problems}
    return render(request, "courses/settings.html", context)
