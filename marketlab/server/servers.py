"""Runs the site under Daphne or uvicorn, with the same limits."""

import asyncio
import socket
import sys
from collections.abc import Callable
from typing import Final

from django.core.management.base import CommandError

from marketlab.rooms.limits import MAX_SOCKET_MESSAGE_BYTES
from marketlab.server.request_size import MAX_BYTES
from marketlab.web.asgi_types import Application

# A whole hall scans the QR code at once; Twisted's default queue holds 50 connections.
LISTEN_BACKLOG: Final = 1024


def run_daphne(
    application: Application, host: str, port: int, announce: Callable[[], None]
) -> None:
    if sys.platform != "win32":
        import uvloop

        # Twisted asks the loop to watch a socket for every frame sent, which uvloop does cheaply.
        asyncio.set_event_loop_policy(uvloop.EventLoopPolicy())
    # Importing Daphne installs Twisted's reactor, which no other command wants.
    from daphne.server import Server  # noqa: I001 (the reactor must come first)
    from daphne import http_protocol

    class BoundedRequest(http_protocol.WebRequest):  # type: ignore[misc]
        """Daphne stores a whole body, however large, before the site can refuse it."""

        def handleContentChunk(self, data: bytes) -> None:
            if self.content.tell() <= MAX_BYTES:
                super().handleContentChunk(data)

    http_protocol.WebRequest = BoundedRequest  # it has no setting for this
    Server(
        application,
        endpoints=[f"tcp:port={port}:interface={host}:backlog={LISTEN_BACKLOG}"],
        websocket_max_message_size=MAX_SOCKET_MESSAGE_BYTES,
        websocket_max_frame_size=MAX_SOCKET_MESSAGE_BYTES,
        ready_callable=announce,
    ).run()


def run_uvicorn(
    application: Application, host: str, port: int, announce: Callable[[], None]
) -> None:
    try:
        import uvicorn
    except ImportError:
        raise CommandError(
            'uvicorn is not installed. In a clone: pip install ".[uvicorn]"'
        ) from None

    config = uvicorn.Config(
        application,
        backlog=LISTEN_BACKLOG,
        lifespan="off",
        log_config=None,
        access_log=False,
        proxy_headers=False,
        timeout_graceful_shutdown=3,
        ws="websockets-sansio",
        ws_max_size=MAX_SOCKET_MESSAGE_BYTES,
        ws_per_message_deflate=False,
    )
    listener = socket.create_server((host, port), backlog=LISTEN_BACKLOG)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
    announce()
    uvicorn.Server(config).run([listener])


SERVERS: Final = {"daphne": run_daphne, "uvicorn": run_uvicorn}


def allow_more_open_files() -> None:
    """Each socket counts as one, and the usual limit is 1,024 on Linux and 256 on macOS."""
    try:
        import resource
    except ImportError:
        return
    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = 10_240 if most == resource.RLIM_INFINITY else min(most, 65_536)
    if 0 <= allowed < wanted:
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))
