"""Drops cookies that this site cannot have set, before anything looks one up."""

from typing import Any


def drop_escaped_cookies(application: Any) -> Any:
    """An escape can spell NUL, and PostgreSQL answers a session key holding one with an error."""

    async def cleaned(scope: dict[str, Any], receive: Any, send: Any) -> None:
        headers = [
            (name, _without_escapes(value) if name == b"cookie" else value)
            for name, value in scope.get("headers", ())
        ]
        await application(scope | {"headers": headers}, receive, send)

    return cleaned


def _without_escapes(header: bytes) -> bytes:
    return b";".join(cookie for cookie in header.split(b";") if b"\\" not in cookie)
