"""Refuses an oversized request before Django, which would store the whole of it first."""

import io
from http import HTTPStatus
from typing import Any, Final

from django.core.handlers.asgi import ASGIRequest
from django.template.loader import render_to_string
from django.utils import translation

MAX_BYTES: Final = 2_500_000
"""Above every form's own limit, and below the size at which Django spools an upload to disk."""
MAX_ADDRESS_BYTES: Final = 3_000
"""The way to the sign-in page repeats an address, escaped, and Django bounds a redirect."""


def limit_request_size(application: Any) -> Any:
    async def limited(scope: dict[str, Any], receive: Any, send: Any) -> None:
        if len(scope["path"].encode(errors="replace") + scope["query_string"]) > MAX_ADDRESS_BYTES:
            return await _refuse(scope, send, HTTPStatus.REQUEST_URI_TOO_LONG)
        declared = dict(scope["headers"]).get(b"content-length", b"")
        if declared.isdigit() and float(declared) > MAX_BYTES:
            return await _refuse(scope, send, HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
        received = 0

        async def counting() -> Any:
            """A request sent in chunks declares no length."""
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


async def _refuse(scope: dict[str, Any], send: Any, status: HTTPStatus) -> None:
    request = ASGIRequest(scope, io.BytesIO())
    limits = {"megabytes": MAX_BYTES / 10**6, "characters": f"{MAX_ADDRESS_BYTES:,}"}
    with translation.override(translation.get_language_from_request(request)):
        page = render_to_string(f"{status.value}.html", limits).encode()
    headers = [(b"content-type", b"text/html; charset=utf-8"), (b"cache-control", b"no-store")]
    await send({"type": "http.response.start", "status": status.value, "headers": headers})
    await send({"type": "http.response.body", "body": page})
