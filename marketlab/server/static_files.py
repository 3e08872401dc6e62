"""Static files, served in front of Django: each phone in a hall asks for some twenty."""

from typing import Any

from django.conf import settings
from servestatic import ServeStaticASGI


class StaticFiles(ServeStaticASGI):  # type: ignore[misc]
    """Its parent starts a thread for each file, which costs more than reading it."""

    def __init__(self, application: Any) -> None:
        super().__init__(application, settings.STATIC_ROOT, settings.STATIC_URL)

    async def __call__(self, scope: dict[str, Any], receive: Any, send: Any) -> None:
        if (file := self.files.get(scope["path"])) is None:
            await self.application(scope, receive, send)
            return
        asked = {
            "HTTP_" + name.decode("latin-1").upper().replace("-", "_"): value.decode("latin-1")
            for name, value in scope["headers"]
        }
        response, body = file.get_response(scope["method"], asked), b""
        if response.file:
            body = response.file.read()
            response.file.close()
        given = [*response.headers, ("X-Content-Type-Options", "nosniff")]
        headers = [(name.lower().encode(), value.encode()) for name, value in given]
        await send(
            {"type": "http.response.start", "status": int(response.status), "headers": headers}
        )
        await send({"type": "http.response.body", "body": body})
