"""Opens a running site to the other devices on this computer's networks, and closes it again.

While it is open, the server listens on each of the computer's addresses, and follows them as they
change. One of them is the address that students are given, `settings.PUBLIC_URL`.
"""

import asyncio
import logging
from contextlib import suppress
from contextvars import Context
from datetime import datetime
from pathlib import Path
from typing import Final

import msgspec
from django.conf import settings
from django.utils import timezone

from marketlab.server.network import LOOPBACK, Interface, interfaces
from marketlab.server.servers import Listen, Listener
from marketlab.web.addresses import computer_name
from marketlab.web.asgi_types import Application, Receive, Scope, Send

REFRESH_SECONDS: Final = 2
_CLASS_PATHS: Final = ("/ws/room/", "/poll/room/")

logger = logging.getLogger(__name__)


class Remembered(msgspec.Struct):
    """What the next start should know. It is about this computer, so no backup holds it."""

    address: str = ""
    adapter: str = ""
    """The instructor's choice. The adapter stands in when the network gives it a new address."""
    last_class_url: str = ""


class Lan:
    """Its methods run on the server's event loop."""

    def __init__(self, port: int, file: Path, *, is_open: bool = False) -> None:
        self.port = port
        self.is_open = is_open
        self.is_url_given = bool(settings.PUBLIC_URL)
        self.interfaces: list[Interface] = []
        self.chosen: Interface | None = None
        self.reached: datetime | None = None
        """When another device last asked for anything at the chosen address."""
        self.remembered = Remembered()
        with suppress(OSError, ValueError):
            self.remembered = msgspec.json.decode(file.read_bytes(), type=Remembered)
        self._file = file
        self._own_hosts = list(settings.ALLOWED_HOSTS)
        self._listeners: dict[str, Listener] = {}
        self._changing = asyncio.Lock()

    @property
    def url(self) -> str:
        return f"http://{self.chosen.address}:{self.port}" if self.chosen else ""

    @property
    def former_url(self) -> str:
        """The address that the last class used, if students would now be given another."""
        last = self.remembered.last_class_url
        return last if self.url not in ("", last) else ""

    @property
    def cannot_listen(self) -> bool:
        return bool(self.is_open and self.chosen and not self._is_listening(self.chosen))

    def _is_listening(self, interface: Interface) -> bool:
        return interface.address in self._listeners

    def is_this_computer(self, address: str) -> bool:
        return address == LOOPBACK or any(address == each.address for each in self.interfaces)

    async def start(self, listen: Listen) -> None:
        self._listen = listen
        await self.refresh()

    async def follow_changes(self) -> None:
        while True:
            await asyncio.sleep(REFRESH_SECONDS)
            if self.is_open:
                await self.refresh()

    async def set_open(self, is_open: bool) -> None:
        self.is_open, self.reached = is_open, None
        await self.refresh()

    async def choose(self, interface: Interface) -> None:
        self.remembered.address, self.remembered.adapter = interface.address, interface.adapter
        self._save()
        await self.refresh()

    async def refresh(self) -> None:
        # A listener made in a request's context would pass that on to every request that it takes.
        await asyncio.create_task(self._refresh(), context=Context())

    async def _refresh(self) -> None:
        async with self._changing:
            # Listing can fail while an adapter comes or goes. The last list stands until then.
            with suppress(OSError):
                self.interfaces = await asyncio.to_thread(interfaces)
            await self._listen_on({each.address for each in self.interfaces if self.is_open})
            chosen = min(self.interfaces, key=self._preference, default=None)
            if chosen != self.chosen:
                self.chosen, self.reached = chosen, None
            name = computer_name()
            hosts = [*self._listeners, name, f"{name}.local"] if self.is_open else []
            settings.ALLOWED_HOSTS = [*self._own_hosts, *hosts]
            if not self.is_url_given:
                settings.PUBLIC_URL = self.url if self.is_open else ""

    def noting_visits(self, application: Application) -> Application:
        async def noting(scope: Scope, receive: Receive, send: Send) -> None:
            if self.chosen and (server := scope.get("server")) and (client := scope.get("client")):
                is_other_device = not self.is_this_computer(client[0])
                if is_other_device and server[0] == self.chosen.address:
                    self._note_visit(scope["path"])
            await application(scope, receive, send)

        return noting

    def _note_visit(self, path: str) -> None:
        self.reached = timezone.now()
        if path.startswith(_CLASS_PATHS) and self.remembered.last_class_url != self.url:
            self.remembered.last_class_url = self.url
            self._save()

    async def _listen_on(self, addresses: set[str]) -> None:
        for address, listener in list(self._listeners.items()):
            if address not in addresses:
                self._listeners.pop(address).close()
            # Windows' event loop closes a listening socket if a phone leaves while being accepted.
            elif listener.socket.fileno() < 0:
                del self._listeners[address]
        for address in addresses - self._listeners.keys():
            # Windows also lists the addresses of unplugged adapters, which cannot be used.
            with suppress(OSError):
                self._listeners[address] = await self._listen(address)

    def _preference(self, interface: Interface) -> tuple[bool, ...]:
        return (
            self.is_open and not self._is_listening(interface),
            Interface(self.remembered.address, self.remembered.adapter) != interface,
            interface.is_self_assigned,
            interface.adapter != self.remembered.adapter,
            interface.is_virtual,
            # A cable plugged in during a class must not change the QR code.
            not (self.reached and interface == self.chosen),
        )

    def _save(self) -> None:
        try:
            self._file.write_bytes(msgspec.json.encode(self.remembered))
        except OSError as error:
            logger.error("The address for students cannot be remembered: %s", error)


current: Lan | None = None
"""Set by `serve`, unless it was told which address to listen on."""
