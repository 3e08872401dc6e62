"""What an instructor does to a room from outside its console."""

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from marketlab.rooms import seating
from marketlab.rooms.models import Room
from marketlab.rooms.views.access import owned_room_or_404


@login_required
@require_POST
def test_student(request: HttpRequest, code: str) -> HttpResponse:
    room = owned_room_or_404(request, code)
    nickname = _("Test student %(number)s") % {"number": room.seats.count() + 1}
    try:
        seat = seating.take_seat(room, "", nickname)
    except seating.Declined as declined:
        return render(request, "declined.html", {"why": str(declined)}, status=409)
    return redirect(f"{room.get_absolute_url()}?as={seat.number}")


@login_required
@require_POST
def delete_room(request: HttpRequest, code: str) -> HttpResponse:
    seating.delete_rooms(Room.objects.filter(pk=owned_room_or_404(request, code).pk))
    return redirect("teach")
