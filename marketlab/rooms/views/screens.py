"""The frames of a room's three screens. Their sockets fill them."""

from urllib.parse import urlencode, urlsplit

import segno
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import get_language
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from marketlab.rooms.live.protocol import ClientKind
from marketlab.rooms.models import Room
from marketlab.rooms.seating import seat_of
from marketlab.rooms.views.access import owned_room_or_404
from marketlab.web import guesses
from marketlab.web.addresses import THIS_COMPUTER, site_address
from marketlab.web.visitors import known_visitor


@never_cache
@require_safe
def seat(request: HttpRequest, code: str) -> HttpResponse:
    room = Room.objects.filter(code=code).first()
    test_seat = request.GET.get("as", "")
    mine = room and seat_of(room, request.user, known_visitor(request.COOKIES), test_seat)
    # A stranger gets the same answer for any code, so only the join form can test one.
    if room is None or mine is None:
        return redirect("join-room", code)
    return _screen(request, room, ClientKind.SEAT, {"seat": mine}, {"as": test_seat})


@login_required
@require_safe
def console(request: HttpRequest, code: str) -> HttpResponse:
    room = owned_room_or_404(request, code)
    guesses.room_codes(request).trust(room.code)
    return _screen(request, room, ClientKind.CONSOLE, _invitation(request))


@login_required
@require_safe
def projector(request: HttpRequest, code: str) -> HttpResponse:
    return _screen(
        request, owned_room_or_404(request, code), ClientKind.PROJECTOR, _invitation(request)
    )


@login_required
@require_safe
def qr_code(request: HttpRequest, code: str) -> HttpResponse:
    room = owned_room_or_404(request, code)
    response = HttpResponse(content_type="image/svg+xml")
    link = site_address(request) + reverse("join-room", args=[room.code])
    segno.make_qr(link, error="m").save(response, kind="svg", border=3, light="#fff", omitsize=True)  # type: ignore[arg-type]
    return response


def _invitation(request: HttpRequest) -> dict[str, object]:
    address = site_address(request)
    return {
        "join_address": address.removeprefix("http://") + reverse("join").rstrip("/"),
        "is_unreachable": urlsplit(address).hostname in THIS_COMPUTER,
    }


def _screen(
    request: HttpRequest,
    room: Room,
    kind: ClientKind,
    context: dict[str, object],
    query: dict[str, str] | None = None,
) -> HttpResponse:
    room.check_available()
    parameters = urlencode({"language": get_language(), **(query or {})})
    common = {
        "room": room,
        "activity": room.activity,
        "socket_path": f"/ws/room/{room.code}/{kind}/?{parameters}",
        "market_head": f"markets/{room.activity.market}/live/head.html",
    }
    return render(request, f"rooms/{kind}.html", common | context)
