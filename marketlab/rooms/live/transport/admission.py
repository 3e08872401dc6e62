"""Lets a browser or a program into a room, whether it came by websocket or by polling."""

from collections.abc import Callable
from typing import NamedTuple
from urllib.parse import parse_qs

from django.conf import settings
from django.contrib.auth import get_user
from django.contrib.sessions.backends.db import SessionStore
from django.http import HttpRequest

from engines.errors import Unavailable
from marketlab.accounts.models import Instructor
from marketlab.rooms.fast_path import on_fast_path
from marketlab.rooms.live.cluster.active_rooms import gateway_for
from marketlab.rooms.live.delivery.connection import Connection
from marketlab.rooms.live.messages import Subscriber
from marketlab.rooms.live.protocol import ClientKind, CloseCode
from marketlab.rooms.live.state.tokens import token_hash
from marketlab.rooms.live.transport.sign_ins import SignIn, watch
from marketlab.rooms.models import Room, Seat
from marketlab.rooms.seating import seat_of, teaches
from marketlab.web.asgi_types import Scope
from marketlab.web.visitors import known_visitor


class Identity(NamedTuple):
    """Who a client has proved to be, and in which room."""

    room: Room
    subscriber: Subscriber
    credential: str
    """The visitor key, session key or token hash that proved it."""
    sign_in: SignIn | None = None
    """Set if the proof was an instructor's session."""


Identify = Callable[[Scope], Identity | None]


def header(scope: Scope, name: bytes) -> str:
    return next((value.decode("latin-1") for key, value in scope["headers"] if key == name), "")


def is_same_origin(scope: Scope) -> bool:
    """Cookies would otherwise let any site that a student visits trade in their name."""
    host, origin = header(scope, b"host"), header(scope, b"origin")
    return bool(origin) and origin in (f"http://{host}", f"https://{host}", settings.PUBLIC_URL)


async def admit(scope: Scope, identify: Identify) -> Connection | CloseCode:
    found = await on_fast_path(_identify_if_available, identify, scope)
    if found is None:
        return CloseCode.NOT_ADMITTED
    if (gateway := gateway_for(found.room)) is None:
        return CloseCode.BUSY
    connection = gateway.connect(found.subscriber, found.credential)
    if found.sign_in:
        watch(connection, found.sign_in)
    return connection


def _identify_if_available(identify: Identify, scope: Scope) -> Identity | None:
    """Nobody is admitted to a room that needs a missing plug-in or a later version.

    A browser that is turned away offers to reload the page, which then gives the cause.
    """
    if (found := identify(scope)) is not None:
        try:
            found.room.check_available()
        except Unavailable:
            return None
    return found


def by_token(scope: Scope) -> Identity | None:
    scheme, _space, token = header(scope, b"authorization").partition(" ")
    seats = Seat.objects.select_related("room").filter(room__allows_programs=True)
    seat = seats.filter(token_hash=token_hash(token.strip())).first()
    if seat is None or scheme.lower() != "bearer":
        return None
    subscriber = Subscriber(
        ClientKind.PROGRAM, settings.LANGUAGE_CODE, seat.number, token_hash=seat.token_hash
    )
    return Identity(seat.room, subscriber, seat.token_hash)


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
    sign_in = SignIn(session, user.pk, user.password) if isinstance(user, Instructor) else None
    if route["kind"] != ClientKind.SEAT:
        subscriber = Subscriber(ClientKind(route["kind"]), language)
        return Identity(room, subscriber, session, sign_in) if teaches(user, room) else None
    seat = seat_of(room, user, known_visitor(scope["cookies"]), query.get("as", ""))
    if seat is None:
        return None
    subscriber = Subscriber(ClientKind.SEAT, language, seat.number)
    if seat.visitor:
        return Identity(room, subscriber, seat.visitor)
    return Identity(room, subscriber, session, sign_in)
