"""Who may see a debrief, and what happens when one cannot be made."""

from collections.abc import Callable, Coroutine
from functools import wraps
from typing import Any

from asgiref.sync import sync_to_async
from django.contrib.auth.views import redirect_to_login
from django.db.models import Max
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import aget_object_or_404, render
from django.views.decorators.cache import never_cache

from marketlab.debrief.rounds import FinishedRound, finished_rounds
from marketlab.rooms.models import Room, Seat
from marketlab.rooms.seating import Declined, seat_of, teaches
from marketlab.web.visitors import known_visitor
from marketlab.workers import WorkRefused

View = Callable[..., Coroutine[Any, Any, HttpResponse]]

arender = sync_to_async(render)


def room_view(view: View) -> View:
    """Gives a view the room in place of its code. The view decides who may see it."""

    @wraps(view)
    async def with_room(request: HttpRequest, code: str, **parts: Any) -> HttpResponse:
        try:
            return await view(request, await aget_object_or_404(Room, code=code), **parts)
        except (Declined, WorkRefused) as refusal:
            status = 409 if isinstance(refusal, Declined) else 503
            return await arender(request, "declined.html", {"why": str(refusal)}, status=status)

    return never_cache(with_room)


def host_view(view: View) -> View:
    """For a room's instructor, or the one student of a room that has none."""

    @wraps(view)
    async def for_host(request: HttpRequest, room: Room, **parts: Any) -> HttpResponse:
        user = await request.auser()
        if teaches(user, room) or (room.is_solo and await own_seat(request, room)):
            await sync_to_async(room.check_available)()
            return await view(request, room, **parts)
        if room.is_solo or user.is_authenticated:
            raise Http404
        return redirect_to_login(request.get_full_path())

    return room_view(for_host)


@sync_to_async
def own_seat(request: HttpRequest, room: Room) -> Seat | None:
    return seat_of(room, request.user, known_visitor(request.COOKIES))


def group_count(finished: FinishedRound) -> int:
    return int(finished.row.entries.aggregate(last=Max("group", default=-1))["last"]) + 1


@sync_to_async
def round_or_404(room: Room, number: int, group: int) -> FinishedRound:
    """`group` counts from 1, as it does in a URL."""
    for finished in finished_rounds(room):
        is_match = finished.row.number == number and group < 10**6
        if is_match and finished.row.entries.filter(group=group - 1).exists():
            return finished
    raise Http404
