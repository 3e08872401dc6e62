"""Refuses an oversized request before Django, which would store the whole of it first."""

import io
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any, Final

from django.core.handlers.asgi import ASGIRequest
from django.template.loader import render_to_string
from django.utils import translation

from marketlab.web.asgi_types import Application, Receive, Scope, Send

MAX_BYTES: Final = 2_500_000
"""Above every form's own limit, and below the size at which Django spools an upload to disk."""
MAX_ADDRESS_BYTES: Final = 3_000
"""A redirect to the sign-in page holds the address, escaped, and Django limits its length."""


def limit_request_size(application: Application) -> Application:
    async def limited(scope: Scope, receive: Receive, send: Send) -> None:
        if len(scope["path"].encode(errors="replace") + scope["query_string"]) > MAX_ADDRESS_BYTES:
            return await _refuse(scope, send, HTTPStatus.REQUEST_URI_TOO_LONG)
        declared = dict(scope["headers"]).get(b"content-length", b"")
        if declared.isdigit() and float(declared) > MAX_BYTES:
            return await _refuse(scope, send, HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
        received = 0

        async def counting() -> Mapping[str, Any]:
            """Counts the body as it arrives, because a chunked request declares no length."""
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received <= MAX_BYTES:
                return message
            await _refuse(scope, send, HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
            return {"type": "http.disconnect"}

        await application(scope, counting, send)
        return None

    return limited


async def _refuse(scope: Scope, send: Send, status: HTTPStatus) -> None:
    request = ASGIRequest(scope, io.BytesIO())
    limits = {"megabytes": MAX_BYTES / 10**6, "characters": f"{MAX_ADDRESS_BYTES:,}"}
    with translation.override(translation.get_language_from_request(request)):
        page = render_to_string(f"{status.value}.html", limits).encode()
    headers = [(b"content-type", b"text/html; charset=utf-8"), (b"cache-control", b"no-store")]
    await send({"type": "http.response.start", "status": status.value, "headers": headers})
    await send({"type": "http.response.body", "body": page})
