"""A room's connection over plain HTTP, for networks that block websockets.

A browser opens a line as it would a socket, and gets a token. It then waits at poll/next/ for each
frame, and gives its messages to poll/send/. These bypass Django, so that a poll costs no thread
and no query. Another site cannot forge one: each must be a POST from our own origin, and the token
travels in a header, never in a cookie.
"""

import asyncio
import secrets
from collections.abc import Awaitable, Callable
from http import HTTPStatus
from typing import Any, Final

from marketlab.rooms.limits import MAX_SOCKET_MESSAGE_BYTES
from marketlab.rooms.live.admission import Scope, admit, by_cookies, header, is_same_origin
from marketlab.rooms.live.hub import Connection
from marketlab.rooms.live.protocol import Closing

ABANDONED_SECONDS: Final = 15

_lines: dict[str, "Line"] = {}


class Line:
    """A connection that closes when its browser stops asking for frames."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.token = secrets.token_urlsafe(24)
        self.is_waiting = False
        self._expiry = asyncio.get_running_loop().call_later(ABANDONED_SECONDS, self.end)
        _lines[self.token] = self

    def renew(self) -> None:
        self._expiry.cancel()
        self._expiry = asyncio.get_running_loop().call_later(ABANDONED_SECONDS, self.end)

    def end(self) -> Closing:
        self._expiry.cancel()
        _lines.pop(self.token, None)
        self.connection.close()
        return self.connection.closing or Closing.COME_BACK


def _endpoint(handle: Callable[[Scope, bytes], Awaitable[str | Closing]]) -> Any:
    """An ASGI application. Typed loosely, because Django's `path` expects a view."""

    async def application(scope: Scope, receive: Any, send: Any) -> None:
        status, reply = HTTPStatus.OK, ""
        headers = {"content-type": "text/plain; charset=utf-8", "cache-control": "no-store"}
        if scope["method"] != "POST":
            status, headers["allow"] = HTTPStatus.METHOD_NOT_ALLOWED, "POST"
        elif not is_same_origin(scope):
            status = HTTPStatus.FORBIDDEN
        elif (body := await _read(receive)) is None:
            status = HTTPStatus.REQUEST_ENTITY_TOO_LARGE
        elif isinstance(outcome := await handle(scope, body), Closing):
            headers["room-closing"] = str(outcome.value)
        else:
            reply = outcome
        encoded = [(name.encode(), value.encode()) for name, value in headers.items()]
        await send({"type": "http.response.start", "status": status.value, "headers": encoded})
        await send({"type": "http.response.body", "body": reply.encode()})

    return application


async def _read(receive: Any) -> bytes | None:
    """The request's body, or None if it is too large."""
    body = b""
    while len(body) <= MAX_SOCKET_MESSAGE_BYTES:
        part = await receive()
        body += part.get("body", b"")
        if not part.get("more_body"):
            break
    return body if len(body) <= MAX_SOCKET_MESSAGE_BYTES else None


@_endpoint
async def open_line(scope: Scope, _body: bytes) -> str | Closing:
    admitted = await admit(scope, by_cookies)
    return admitted if isinstance(admitted, Closing) else Line(admitted).token


@_endpoint
async def next_frame(scope: Scope, _body: bytes) -> str | Closing:
    if (line := _lines.get(header(scope, b"room-line"))) is None:
        return Closing.COME_BACK
    if line.is_waiting:  # two readers would each miss frames
        return line.end()
    line.renew()
    line.is_waiting = True
    try:
        return await line.connection.next_frame() or line.end()
    finally:
        line.is_waiting = False


@_endpoint
async def pass_on(scope: Scope, body: bytes) -> str | Closing:
    if (line := _lines.get(header(scope, b"room-line"))) is None:
        return Closing.COME_BACK
    line.connection.receive(body)
    return line.connection.closing or ""
