"""The websocket of the phone's test. Some proxies accept a socket and then swallow its frames."""

import asyncio
from contextlib import suppress
from typing import Final

from asgiref.sync import sync_to_async

from marketlab.server.ready import phone_tests
from marketlab.web.asgi_types import Receive, Scope, Send

MAX_SECONDS: Final = 10


async def echo(scope: Scope, receive: Receive, send: Send) -> None:
    """Answers one message, and closes."""
    await receive()
    token = scope["url_route"]["kwargs"]["token"]
    if await sync_to_async(phone_tests.find, thread_sensitive=False)(token):
        await send({"type": "websocket.accept"})
        with suppress(TimeoutError):
            if (await asyncio.wait_for(receive(), MAX_SECONDS))["type"] != "websocket.receive":
                return
            await send({"type": "websocket.send", "text": "heard"})
    await send({"type": "websocket.close"})
