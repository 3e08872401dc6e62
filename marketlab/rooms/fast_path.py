"""A faster way to serve the pages and admissions that a whole hall asks for in the same minute.

Django gives each request a new thread and database connection, and changes thread twice for every
middleware. That costs more than these pages do. Here a few lasting threads each take a request
through the same middleware in one go, and other visitors' pages cannot keep them busy.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Final, TypeVar, TypeVarTuple

from asgiref.sync import sync_to_async
from django.core.exceptions import RequestAborted
from django.core.handlers.asgi import ASGIHandler
from django.db import connection
from django.http import HttpRequest, HttpResponseBase

from marketlab.databases import leave_the_pool

FAST_PATH_THREADS: Final = 2

T = TypeVar("T")
Args = TypeVarTuple("Args")


def _keep_a_connection() -> None:
    leave_the_pool()
    connection.settings_dict["CONN_MAX_AGE"] = None


_threads = ThreadPoolExecutor(FAST_PATH_THREADS, "fast-path", _keep_a_connection)


async def on_fast_path(work: Callable[[*Args], T], *args: *Args) -> T:
    """Run database work on those threads. They are few, so the work must always be quick."""

    def with_usable_connection() -> T:
        connection.close_if_unusable_or_obsolete()
        return work(*args)

    return await sync_to_async(with_usable_connection, thread_sensitive=False, executor=_threads)()


class FastPathHandler(ASGIHandler):
    """Serves Django's ordinary views and middleware, with one change of thread a request."""

    def __init__(self) -> None:
        self.load_middleware(is_async=False)

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        try:
            body = await self.read_body(receive)
        except RequestAborted:
            return
        with body:
            request, refusal = self.create_request(scope, body)
            response = refusal if request is None else await on_fast_path(self._respond, request)
        assert response is not None
        await self.send_response(response, send)

    def _respond(self, request: HttpRequest) -> HttpResponseBase:
        response = self.get_response(request)
        response.close()
        return response
