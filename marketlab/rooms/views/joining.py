"""How students get a seat. A GET never takes one, because link scanners follow links."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from engines.simulation.activity import Level
from marketlab.rooms import seating
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.forms import JoinForm, RecoverForm
from marketlab.rooms.live.cluster.active_rooms import evict
from marketlab.rooms.models import Room, Seat
from marketlab.rooms.signals import Acquaintance, joining
from marketlab.rooms.solo import LEVELS
from marketlab.web import guesses
from marketlab.web.codes import tidy_code
from marketlab.web.visitors import known_visitor, visitor

RECENT_SEATS = 3


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def join(request: HttpRequest, code: str = "") -> HttpResponse:
    known = known_visitor(request.COOKIES)
    visitor(request)  # the key is given with the form, so that a double tap on Join is one visitor
    code = tidy_code(code)
    if known and request.method != "POST" and (seat := _in_classes(known, room__code=code).first()):
        return redirect(seat.room)
    answers: list[Any] = joining.send(Seat, visitor=known) if known else []
    student = next((each for _receiver, each in answers if isinstance(each, Acquaintance)), None)
    form = JoinForm(request, code, student.nickname if student else "")
    if form.is_valid():
        try:
            room, nickname = form.cleaned_data["code"], form.cleaned_data["nickname"]
            if student:
                _return_to_seat(student, room, nickname, visitor(request))
            seating.take_seat(room, visitor(request), nickname)
            return redirect(room)
        except seating.Declined as declined:
            form.add_error(None, str(declined))
    recent = _in_classes(known)[:RECENT_SEATS] if known else []
    return render(request, "rooms/join.html", {"form": form, "seats": recent})


def _return_to_seat(student: Acquaintance, room: Room, nickname: str, browser: str) -> None:
    """Moves their seat here, if they took one under that nickname from another browser."""
    seat = student.seats.filter(room=room, nickname=nickname).first()
    if seat and not room.seats.filter(visitor=browser).exists():
        evict(seating.recover_seat(room, browser, seat.recovery_code))


def _in_classes(visitor: str, **conditions: str) -> QuerySet[Seat]:
    seats = Seat.objects.filter(visitor=visitor, room__instructor__isnull=False, **conditions)
    return seats.select_related("room").order_by("-pk")


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def recover(request: HttpRequest) -> HttpResponse:
    form = RecoverForm(request, request.GET.get("code", "")[:20])
    if form.is_valid():
        try:
            room = form.cleaned_data["code"]
            earlier = seating.recover_seat(
                room, visitor(request), form.cleaned_data["recovery_code"]
            )
            for credential in {earlier, visitor(request)}:
                evict(credential)
            return redirect(room)
        except seating.Declined as declined:
            guesses.personal_codes(request).count_miss()
            form.add_error("recovery_code", str(declined))
    return render(request, "rooms/recover.html", {"form": form})


@require_http_methods(["GET", "HEAD", "POST"])
def play_alone(request: HttpRequest) -> HttpResponse:
    activities = shipped_activities()
    problems = []
    if request.method == "POST":
        activity = activities.get(request.POST.get("activity", ""))
        level = request.POST.get("level") or Level.NORMAL
        if activity is None or level not in LEVELS:
            raise Http404
        try:
            role = request.POST.get("role", "")
            return redirect(seating.open_solo_room(activity, visitor(request), role, Level(level)))
        except seating.Declined as declined:
            problems.append(str(declined))
    context = {"activities": activities.values(), "levels": LEVELS, "problems": problems}
    return render(request, "rooms/play_alone.html", context)
