"""Static files, served in front of Django: each phone in a hall asks for some twenty."""

from django.conf import settings
from servestatic import ServeStaticASGI

from marketlab.web.asgi_types import Application, Receive, Scope, Send


class StaticFiles(ServeStaticASGI):  # type: ignore[misc]
    """Reads each file on the event loop. The base class starts a thread, which costs more."""

    def __init__(self, application: Application) -> None:
        super().__init__(application, settings.STATIC_ROOT, settings.STATIC_URL)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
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
