"""An instructor's list of activities and rooms."""

from django.contrib.auth.decorators import login_required
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from marketlab.accounts.models import Instructor
from marketlab.rooms import seating
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.views.access import owned_room_or_404


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def teach(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, Instructor)
    activities = shipped_activities()
    problems = []
    if request.method == "POST":
        if (activity := activities.get(request.POST.get("activity", ""))) is None:
            raise Http404
        try:
            return redirect("console", seating.open_room(activity, request.user).code)
        except seating.Declined as declined:
            problems.append(str(declined))
    rooms = request.user.room_set.annotate(seated=Count("seats")).order_by("-created")
    context = {"activities": activities.values(), "rooms": rooms, "problems": problems}
    return render(request, "rooms/teach.html", context)


@login_required
@require_POST
def test_student(request: HttpRequest, code: str) -> HttpResponse:
    room = owned_room_or_404(request, code)
    nickname = _("Test student %(number)s") % {"number": room.seats.count() + 1}
    try:
        seat = seating.take_seat(room, "", nickname)
    except seating.Declined as declined:
        return render(request, "rooms/declined.html", {"why": str(declined)}, status=409)
    return redirect(f"{room.get_absolute_url()}?as={seat.number}")


@login_required
@require_POST
def delete_room(request: HttpRequest, code: str) -> HttpResponse:
    owned_room_or_404(request, code).delete()
    return redirect("teach")
