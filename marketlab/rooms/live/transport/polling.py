"""A room's connection over plain HTTP, for networks that block websockets.

A browser opens a session as it would a socket, and gets a token. It then waits at poll/next/ for
each frame, and gives its messages to poll/send/. These bypass Django, so that a poll costs no
thread and no query. Another site cannot forge one: each must be a POST from our own origin, and the
token travels in a header, never in a cookie.
"""

import asyncio
import secrets
from collections.abc import Awaitable, Callable
from http import HTTPStatus
from typing import Any, Final

from marketlab.rooms.limits import MAX_SOCKET_MESSAGE_BYTES
from marketlab.rooms.live.delivery.connection import Connection
from marketlab.rooms.live.protocol import CloseCode
from marketlab.rooms.live.transport.admission import admit, by_cookies, header, is_same_origin
from marketlab.web.asgi_types import Receive, Scope, Send

ABANDONED_SECONDS: Final = 15
_TOKEN_HEADER: Final = b"room-line"

_sessions: dict[str, "PollingSession"] = {}


class PollingSession:
    """A connection that closes when its browser stops asking for frames."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.token = secrets.token_urlsafe(24)
        self.has_reader = False
        self._expiry = asyncio.get_running_loop().call_later(ABANDONED_SECONDS, self.end)
        _sessions[self.token] = self

    def renew(self) -> None:
        self._expiry.cancel()
        self._expiry = asyncio.get_running_loop().call_later(ABANDONED_SECONDS, self.end)

    def end(self) -> CloseCode:
        self._expiry.cancel()
        _sessions.pop(self.token, None)
        self.connection.close()
        return self.connection.close_code or CloseCode.RECONNECT


def _endpoint(handle: Callable[[Scope, bytes], Awaitable[str | CloseCode]]) -> Any:
    """An ASGI application. Typed loosely, because Django's `path` expects a view."""

    async def application(scope: Scope, receive: Receive, send: Send) -> None:
        status, reply = HTTPStatus.OK, ""
        headers = {"content-type": "text/plain; charset=utf-8", "cache-control": "no-store"}
        if scope["method"] != "POST":
            status, headers["allow"] = HTTPStatus.METHOD_NOT_ALLOWED, "POST"
        elif not is_same_origin(scope):
            status = HTTPStatus.FORBIDDEN
        elif (body := await _read(receive)) is None:
            status = HTTPStatus.REQUEST_ENTITY_TOO_LARGE
        elif isinstance(outcome := await handle(scope, body), CloseCode):
            headers["room-closing"] = str(outcome.value)
        else:
            reply = outcome
        encoded = [(name.encode(), value.encode()) for name, value in headers.items()]
        await send({"type": "http.response.start", "status": status.value, "headers": encoded})
        await send({"type": "http.response.body", "body": reply.encode()})

    return application


async def _read(receive: Receive) -> bytes | None:
    """The request's body, or None if it is too large."""
    body = b""
    while len(body) <= MAX_SOCKET_MESSAGE_BYTES:
        part = await receive()
        body += part.get("body", b"")
        if not part.get("more_body"):
            break
    return body if len(body) <= MAX_SOCKET_MESSAGE_BYTES else None


@_endpoint
async def open_session(scope: Scope, _body: bytes) -> str | CloseCode:
    admitted = await admit(scope, by_cookies)
    return admitted if isinstance(admitted, CloseCode) else PollingSession(admitted).token


@_endpoint
async def next_frame(scope: Scope, _body: bytes) -> str | CloseCode:
    if (session := _sessions.get(header(scope, _TOKEN_HEADER))) is None:
        return CloseCode.RECONNECT
    if session.has_reader:  # two readers would each miss frames
        return session.end()
    session.renew()
    session.has_reader = True
    try:
        return await session.connection.next_frame() or session.end()
    finally:
        session.has_reader = False


@_endpoint
async def send_message(scope: Scope, body: bytes) -> str | CloseCode:
    if (session := _sessions.get(header(scope, _TOKEN_HEADER))) is None:
        return CloseCode.RECONNECT
    session.connection.receive(body)
    return session.connection.close_code or ""
