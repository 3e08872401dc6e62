"""Lets a browser or a program into a room, whether it came by websocket or by polling."""

from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qs

from django.conf import settings
from django.contrib.auth import get_user
from django.contrib.sessions.backends.db import SessionStore
from django.http import HttpRequest

from engines.errors import Unavailable
from marketlab.rooms.door import at_the_door
from marketlab.rooms.live.hub import Connection
from marketlab.rooms.live.programs import token_hash
from marketlab.rooms.live.protocol import Closing, Kind, Member
from marketlab.rooms.live.stations import hub_for
from marketlab.rooms.models import Room, Seat
from marketlab.rooms.seating import seat_of, teaches
from marketlab.web.visitors import known_visitor

Scope = dict[str, Any]
Identity = tuple[Room, Member, str]
"""The room, who is asking, and what proves it."""


def header(scope: Scope, name: bytes) -> str:
    return next((value.decode("latin-1") for key, value in scope["headers"] if key == name), "")


def is_same_origin(scope: Scope) -> bool:
    """Cookies would otherwise let any site that a student visits trade in their name."""
    host, origin = header(scope, b"host"), header(scope, b"origin")
    return bool(origin) and origin in (f"http://{host}", f"https://{host}", settings.PUBLIC_URL)


async def admit(scope: Scope, identify: Callable[[Scope], Identity | None]) -> Connection | Closing:
    found = await at_the_door(_identify_in_open_room, identify, scope)
    if found is None:
        return Closing.NOT_YOURS
    room, member, holder = found
    hub = hub_for(room)
    return Closing.BUSY if hub is None else hub.connect(member, holder)


def _identify_in_open_room(
    identify: Callable[[Scope], Identity | None], scope: Scope
) -> Identity | None:
    """A browser that is turned away offers to reload the page, which then says what is missing."""
    if (found := identify(scope)) is not None:
        try:
            found[0].check_available()
        except Unavailable:
            return None
    return found


def by_token(scope: Scope) -> Identity | None:
    scheme, _space, token = header(scope, b"authorization").partition(" ")
    seats = Seat.objects.select_related("room").filter(room__allows_programs=True)
    seat = seats.filter(token_hash=token_hash(token.strip())).first()
    if seat is None or scheme.lower() != "bearer":
        return None
    member = Member(Kind.PROGRAM, settings.LANGUAGE_CODE, seat.number, token_hash=seat.token_hash)
    return seat.room, member, seat.token_hash


def by_cookies(scope: Scope) -> Identity | None:
    route = scope["url_route"]["kwargs"]
    query = {k: v[0] for k, v in parse_qs(scope["query_string"].decode("latin-1")).items()}
    language = query.get("language", "")
    language = language if language in dict(settings.LANGUAGES) else settings.LANGUAGE_CODE
    room = Room.objects.filter(code=route["code"]).first()
    request = HttpRequest()
    request.session = SessionStore(scope["cookies"].get(settings.SESSION_COOKIE_NAME))
    user, session = get_user(request), request.session.session_key or ""
    if room is None:
        return None
    if route["kind"] != Kind.SEAT:
        member = Member(Kind(route["kind"]), language)
        return (room, member, session) if teaches(user, room) else None
    seat = seat_of(room, user, known_visitor(scope["cookies"]), query.get("as", ""))
    if seat is None:
        return None
    return room, Member(Kind.SEAT, language, seat.number), seat.visitor or session
