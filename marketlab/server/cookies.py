"""Drops cookies that this site cannot have set, before anything looks one up."""

from marketlab.web.asgi_types import Application, Receive, Scope, Send


def drop_escaped_cookies(application: Application) -> Application:
    """A backslash escape can encode NUL, and PostgreSQL raises an error for a key with one."""

    async def cleaned(scope: Scope, receive: Receive, send: Send) -> None:
        headers = [
            (name, _without_escapes(value) if name == b"cookie" else value)
            for name, value in scope.get("headers", ())
        ]
        await application(scope | {"headers": headers}, receive, send)

    return cleaned


def _without_escapes(header: bytes) -> bytes:
    return b";".join(cookie for cookie in header.split(b";") if b"\\" not in cookie)
