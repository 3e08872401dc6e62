"""The way into a room, which a whole hall takes in the same minute.

Django gives each request a new thread and database connection, and changes thread twice for every
middleware. That costs more than these pages do. Here a few lasting threads each take a request
through the same middleware in one go, and other visitors' pages cannot keep them busy.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Final, TypeVar

from asgiref.sync import sync_to_async
from django.core.exceptions import RequestAborted
from django.core.handlers.asgi import ASGIHandler
from django.db import connection
from django.http import HttpRequest, HttpResponseBase

from marketlab.databases import leave_the_pool

DOOR_THREADS: Final = 2

T = TypeVar("T")


def _keep_a_connection() -> None:
    leave_the_pool()
    connection.settings_dict["CONN_MAX_AGE"] = None


_threads = ThreadPoolExecutor(DOOR_THREADS, "door", _keep_a_connection)


async def at_the_door(work: Callable[..., T], *args: Any) -> T:
    """For work that is always quick."""

    def on_a_sound_connection() -> T:
        connection.close_if_unusable_or_obsolete()
        return work(*args)

    return await sync_to_async(on_a_sound_connection, thread_sensitive=False, executor=_threads)()


class DoorPages(ASGIHandler):
    def __init__(self) -> None:
        self.load_middleware(is_async=False)

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        try:
            body = await self.read_body(receive)
        except RequestAborted:
            return
        with body:
            request, refusal = self.create_request(scope, body)
            response = refusal if request is None else await at_the_door(self._respond, request)
        assert response is not None
        await self.send_response(response, send)

    def _respond(self, request: HttpRequest) -> HttpResponseBase:
        response = self.get_response(request)
        response.close()
        return response
