"""Runs the site under Daphne or uvicorn, with the same limits."""

import asyncio
import socket
from collections.abc import Callable, Coroutine
from contextlib import suppress
from importlib.util import find_spec
from typing import Any, Final, NamedTuple, Protocol

from django.core.management.base import CommandError

from marketlab import installation
from marketlab.rooms.limits import MAX_SOCKET_MESSAGE_BYTES
from marketlab.server.request_size import MAX_BYTES
from marketlab.web.asgi_types import Application

# A whole hall scans the QR code at once; Twisted's default queue holds 50 connections.
LISTEN_BACKLOG: Final = 1024


class Listener(NamedTuple):
    """A further address on which the running server accepts connections."""

    socket: socket.socket
    close: Callable[[], None]
    """Stops listening, and ends the connections that were made to that address."""


class Listen(Protocol):
    async def __call__(self, address: str) -> Listener:
        """Raises OSError if the address cannot be used."""


Companion = Callable[[Listen], Coroutine[Any, Any, None]]
"""Runs on the server's event loop from the moment that it listens."""


def run_daphne(application: Application, host: str, port: int, companion: Companion) -> None:
    with suppress(ImportError):
        import uvloop

        # Twisted asks the loop to watch a socket for every frame sent, which uvloop does cheaply.
        asyncio.set_event_loop_policy(uvloop.EventLoopPolicy())
    # Importing Daphne installs Twisted's reactor, which no other command wants.
    from daphne import server as daphne  # noqa: I001 (the reactor must come first)
    from daphne import http_protocol
    from twisted.internet import error, tcp

    class BoundedRequest(http_protocol.WebRequest):  # type: ignore[misc]
        """Daphne stores a whole body, however large, before the site can refuse it."""

        def handleContentChunk(self, data: bytes) -> None:
            if self.content.tell() <= MAX_BYTES:
                super().handleContentChunk(data)

    async def listen(address: str) -> Listener:
        try:
            listening = daphne.reactor.listenTCP(port, server.http_factory, LISTEN_BACKLOG, address)
        except error.CannotListenError as refusal:
            raise refusal.socketError from None

        def close() -> None:
            listening.stopListening()
            for each in {*daphne.reactor.getReaders(), *daphne.reactor.getWriters()}:
                if isinstance(each, tcp.Server) and each.server is listening:
                    each.abortConnection()  # type: ignore[no-untyped-call]

        return Listener(listening.socket, close)

    http_protocol.WebRequest = BoundedRequest  # it has no setting for this
    tasks: list[asyncio.Task[None]] = []
    server = daphne.Server(
        application,
        endpoints=[f"tcp:port={port}:interface={host}:backlog={LISTEN_BACKLOG}"],
        websocket_max_message_size=MAX_SOCKET_MESSAGE_BYTES,
        websocket_max_frame_size=MAX_SOCKET_MESSAGE_BYTES,
        ready_callable=lambda: tasks.append(_start(companion(listen), daphne.twisted_loop)),
    )
    server.run()
    # The process is ending, and asyncio would report each task that is still waiting.
    daphne.twisted_loop.set_exception_handler(lambda _loop, _context: None)


def run_uvicorn(application: Application, host: str, port: int, companion: Companion) -> None:
    import uvicorn

    class Server(uvicorn.Server):
        async def main_loop(self) -> None:
            loop = asyncio.get_running_loop()
            loop.set_exception_handler(_report_unless_disconnection)
            task = _start(companion(self.listen), loop)
            await super().main_loop()
            task.cancel()
            # A waiting poll would hold up the stop, and then be cancelled with a traceback.
            for connection in list(self.server_state.connections):
                connection.transport.abort()

        async def listen(self, address: str) -> Listener:
            listening, others = _listening_socket(address, port), self.servers
            await self.startup([listening])  # which replaces the list
            (added,) = self.servers
            self.servers = [*others, added]

            def close() -> None:
                self.servers.remove(added)
                added.close()
                for connection in list(self.server_state.connections):
                    if connection.transport.get_extra_info("sockname") == (address, port):
                        connection.transport.abort()

            return Listener(listening, close)

    config = uvicorn.Config(
        application,
        backlog=LISTEN_BACKLOG,
        lifespan="off",
        log_config=None,
        access_log=False,
        proxy_headers=False,
        timeout_graceful_shutdown=3,
        # With more, as WEB_CONCURRENCY could ask, it would use select() on Windows.
        workers=1,
        ws="websockets-sansio",
        ws_max_size=MAX_SOCKET_MESSAGE_BYTES,
        ws_per_message_deflate=False,
    )
    with suppress(KeyboardInterrupt):  # uvicorn raises it again once it has stopped
        Server(config).run([_listening_socket(host, port)])


SERVERS: Final = {"daphne": run_daphne, "uvicorn": run_uvicorn}


def require(server: str) -> None:
    if server == "uvicorn" and find_spec("uvicorn") is None:
        raise CommandError(f"uvicorn is not installed. Use: {installation.how_to_add('uvicorn')}")


def _start(work: Coroutine[Any, Any, None], loop: asyncio.AbstractEventLoop) -> asyncio.Task[None]:
    task = loop.create_task(work)
    # Nothing awaits it, so a failure must be raised here to be logged.
    task.add_done_callback(lambda done: done.cancelled() or done.result())
    return task


def _listening_socket(host: str, port: int) -> socket.socket:
    listening = socket.create_server((host, port), backlog=LISTEN_BACKLOG)
    listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
    return listening


def _report_unless_disconnection(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """Windows' event loop reports a traceback whenever a phone drops its connection."""
    if not isinstance(context.get("exception"), ConnectionError):
        loop.default_exception_handler(context)
