"""A course as its students see it. A GET never joins, because link scanners follow links."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from engines.errors import InputError
from marketlab.courses import grades, membership, returning, solo_games
from marketlab.courses.grades import Mark, State
from marketlab.courses.member_forms import ClaimForm, JoinForm, ProgressForm
from marketlab.courses.models import Course, Kind, Member
from marketlab.courses.views.access import page_with_forms, posted
from marketlab.lessons.learners import CODE_LENGTH, known_learner, printed_code
from marketlab.rooms.seating import Declined
from marketlab.spreadsheets.writing import download
from marketlab.web.addresses import address_may_change
from marketlab.web.codes import tidy_code
from marketlab.web.errors import explain
from marketlab.web.visitors import visitor

_KEPT_COOKIE = "code_kept"
_KEPT_SECONDS = 400 * 24 * 3600


@never_cache
@page_with_forms
def own_courses(request: HttpRequest) -> HttpResponse:
    progress = ProgressForm(posted(request, "progress"))
    if progress.is_valid():
        try:
            returning.bring_places(request, progress.cleaned_data["progress"])
            room = tidy_code(request.GET.get("room", ""))[:20]
            return (
                redirect("join-room", room) if room and room.isascii() else redirect(request.path)
            )
        except Declined as declined:
            progress.add_error(None, str(declined))
    learner = known_learner(request)
    held = learner.memberships.all() if learner else Member.objects.none()
    places = list(held.select_related("course").order_by("-course"))
    if len(places) == 1 and not progress.errors:
        return redirect("course-home", places[0].course.code)
    return render(request, "courses/own.html", {"places": places, "progress": progress})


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
    if member and "download" in request.POST:
        return _code_file(member)
    if member and "kept" in request.POST:
        response = redirect(request.path)
        response.set_cookie(_KEPT_COOKIE, str(member.learner_id), _KEPT_SECONDS, samesite="Lax")
        return response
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
            typed = claim.cleaned_data["claim"]
            # A returning student will type the code that they have into the first box they see.
            is_progress_code = member is None and len(tidy_code(typed)) == CODE_LENGTH
            (membership.bring_place if is_progress_code else membership.claim)(
                request, course, typed
            )
            return redirect(request.path)
        if progress.is_valid():
            membership.bring_place(request, course, progress.cleaned_data["progress"])
            return redirect(request.path)
    except Declined as declined:
        sent = next(form for form in (join, claim, progress) if form.is_valid())
        sent.add_error(None, str(declined))
    context: dict[str, Any] = {
        "course": course,
        "join": join,
        "claim": claim,
        "progress": progress,
        "is_claiming": claim.is_bound or "claim" in request.GET,
    }
    if member is None:
        return render(request, "courses/join.html", context)
    has_kept_code = request.COOKIES.get(_KEPT_COOKIE) == str(member.learner_id)
    if member.learner and address_may_change(request) and not has_kept_code:
        context["code"] = printed_code(member.learner)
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


def _code_file(member: Member) -> HttpResponse:
    assert member.learner
    lines = [
        member.course.title,
        member.name,
        f"{_('Progress code')}: {printed_code(member.learner)}",
        _("If the site has forgotten you, choose Join, then Your courses, and type this code."),
    ]
    return download("\r\n".join(lines).encode("utf-8-sig"), "marketlab-progress-code.txt")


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
