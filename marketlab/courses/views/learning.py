"""A course as its students see it. A GET never joins, because link scanners follow links."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from engines.errors import InputError
from marketlab.courses import grades, membership, solo_games
from marketlab.courses.grades import Mark, State
from marketlab.courses.member_forms import ClaimForm, JoinForm, ProgressForm
from marketlab.courses.models import Course, Kind, Member
from marketlab.courses.views.access import page_with_forms, posted
from marketlab.lessons.learners import known_learner
from marketlab.rooms.seating import Declined
from marketlab.web.errors import explain
from marketlab.web.visitors import visitor


@never_cache
@require_safe
def own_courses(request: HttpRequest) -> HttpResponse:
    learner = known_learner(request)
    held = learner.memberships.all() if learner else Member.objects.none()
    places = list(held.select_related("course").order_by("-course"))
    if len(places) == 1:
        return redirect("course-home", places[0].course.code)
    return render(request, "courses/own.html", {"places": places})


@never_cache
@page_with_forms
def home(request: HttpRequest, code: str) -> HttpResponse:
    try:
        course = membership.course_linked_by(request, code)
    except Declined as declined:
        return render(request, "courses/no_course.html", {"refusal": declined}, status=429)
    if course is None:
        return render(request, "courses/no_course.html", status=404)
    visitor(request)  # given with the form, so that a double tap on Join is one student
    member = membership.member_of(request, course)
    join = JoinForm(posted(request, "name"))
    claim = ClaimForm(
        posted(request, "claim"), initial={"claim": request.GET.get("claim", "")[:30]}
    )
    progress = ProgressForm(posted(request, "progress"))
    try:
        if join.is_valid():
            membership.join_by_name(request, course, **join.cleaned_data)
            return redirect(request.path)
        if claim.is_valid():
            membership.claim(request, course, claim.cleaned_data["claim"])
            return redirect(request.path)
        if progress.is_valid():
            membership.bring_place(request, course, progress.cleaned_data["progress"])
            return redirect(request.path)
    except Declined as declined:
        sent = next(form for form in (join, claim, progress) if form.is_valid())
        sent.add_error(None, str(declined))
    context = {
        "course": course,
        "join": join,
        "claim": claim,
        "progress": progress,
        "is_claiming": claim.is_bound or "claim" in request.GET,
    }
    if member is None:
        return render(request, "courses/join.html", context)
    with timezone.override(course.zone):
        return render(request, "courses/home.html", context | _member_context(member))


@require_POST
def play_solo_game(request: HttpRequest, code: str, pk: int) -> HttpResponse:
    course = Course.objects.filter(code=code).first()
    member = membership.member_of(request, course) if course else None
    # A stranger gets the same answer for any code, so only the course's page can test one.
    if member is None:
        return redirect("course-home", code)
    assignment = get_object_or_404(member.course.assignments, pk=pk, kind=Kind.SOLO)
    try:
        return redirect(solo_games.room_for(assignment, member, visitor(request)))
    except (Declined, InputError) as error:
        why = explain(error) if isinstance(error, InputError) else str(error)
        return render(request, "declined.html", {"why": why}, status=409)


def _member_context(member: Member) -> dict[str, Any]:
    line = grades.line_of(member)
    marks = sorted(line.marks, key=lambda mark: mark.due)
    waiting = [mark for mark in marks if _is_waiting(mark)]
    unclaimed = member.course.members.filter(is_on_roster=True, learner=None)
    return {
        "member": member,
        "line": line,
        "waiting": sorted(waiting, key=lambda mark: not mark.assignment.open_room),
        "past": [mark for mark in marks if mark not in waiting],
        "offers_games": True,
        "unfinished_games": solo_games.unfinished(member),
        "may_claim": not member.is_on_roster and unclaimed.exists(),
    }


def _is_waiting(mark: Mark) -> bool:
    if mark.assignment.is_live:
        return mark.state == State.OPEN or bool(mark.assignment.open_room)
    return mark.state in (State.OPEN, State.MISSING) and bool(mark.score.total)
