"""Carries rooms' messages between the processes of one site, over Channels' Redis layer."""

import asyncio
import contextlib
import contextvars
import logging
import secrets
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Final

import msgspec
from asgiref.sync import async_to_sync
from channels.layers import get_channel_layer

from marketlab.environment import PROCESS_NAME
from marketlab.rooms.live import leases
from marketlab.rooms.live.cluster.heartbeat import beat_forever
from marketlab.rooms.live.cluster.links import SILENCE_SECONDS, Link, Packet

KEEP_ALIVE_SECONDS: Final = 0.5
RETRY_SECONDS: Final = 0.5
SECONDS_BETWEEN_ERROR_LOGS: Final = 60
EVICTION_WAIT_SECONDS: Final = 0.05
MAX_WAITING_EVICTIONS: Final = 100

log = logging.getLogger(__name__)


class Eviction(msgspec.Struct, tag=True, array_like=True):
    """Tells a process to close the connections that were admitted with a credential."""

    credential: str


_decoder = msgspec.msgpack.Decoder(list[Packet | Eviction])


def _layer_message(items: list[Packet | Eviction]) -> dict[str, str | bytes]:
    # Templates give a subclass of str, which msgspec leaves to its hook.
    return {"type": "letters", "letters": msgspec.msgpack.encode(items, enc_hook=str.__str__)}


class ProcessBus:
    """This process's one address on Redis, which all of its links share.

    It also starts the process's heartbeat, which only a site with several processes needs.
    """

    def __init__(self, on_link: Callable[[Link], None], on_eviction: Callable[[str], None]) -> None:
        self.name = PROCESS_NAME
        self.links: dict[str, Link] = {}
        self.has_beaten = asyncio.Event()
        """Set by the first heartbeat. A room claimed before that would look abandoned."""
        self._on_link, self._on_eviction = on_link, on_eviction
        self._layer = get_channel_layer()
        self._outbox: defaultdict[str, list[Packet | Eviction]] = defaultdict(list)
        self._has_outgoing = asyncio.Event()
        self._quiet_until = 0.0
        heartbeat = beat_forever(self.name, self.has_beaten)
        self._tasks = [
            asyncio.create_task(loop, context=contextvars.Context())
            for loop in (
                self._receive_forever(),
                self._send_forever(),
                self._keep_alive(),
                heartbeat,
            )
        ]

    def open_link(self, owner: str, room_id: int) -> Link:
        return Link(self, owner, room_id, secrets.token_hex(8))

    def send(self, peer: str, packet: Packet) -> None:
        self._outbox[peer].append(packet)
        self._has_outgoing.set()

    async def _send_forever(self) -> None:
        while await self._has_outgoing.wait():
            self._has_outgoing.clear()
            due, self._outbox = self._outbox, defaultdict(list)
            try:
                async with asyncio.timeout(SILENCE_SECONDS):
                    for peer, items in due.items():
                        await self._layer.send(peer, _layer_message(items))
            except Exception as error:  # the links notice what is lost
                self._log_error(error)

    def _log_error(self, error: Exception) -> None:
        if time.monotonic() >= self._quiet_until:
            log.error("Cannot reach the other processes through Redis: %r", error)
            self._quiet_until = time.monotonic() + SECONDS_BETWEEN_ERROR_LOGS

    async def _receive_forever(self) -> None:
        while True:
            try:
                async with asyncio.timeout(SILENCE_SECONDS):
                    message = await self._layer.receive(self.name)
                for item in _decoder.decode(message["letters"]):
                    self._dispatch(item)
            except Exception as error:
                self._log_error(error)
                with contextlib.suppress(Exception):
                    await self._layer.flush()  # or a subscription that failed is never retried
                await asyncio.sleep(RETRY_SECONDS)

    def _dispatch(self, item: Packet | Eviction) -> None:
        if isinstance(item, Eviction):
            self._on_eviction(item.credential)
            return
        # A relay's first packet lists its arrivals. An owner's first is empty, and must not reopen
        # a link that has been closed here meanwhile.
        if item.link not in self.links and item.number == 1 and item.contents:
            self._on_link(Link(self, item.sender, item.room_id, item.link))
        if link := self.links.get(item.link):
            link.receive(item)

    async def _keep_alive(self) -> None:
        while True:
            await asyncio.sleep(KEEP_ALIVE_SECONDS)
            for link in list(self.links.values()):
                link.keep_alive()
            # The process also writes to itself, so that hearing nothing always means a fault.
            self._outbox.setdefault(self.name, [])
            self._has_outgoing.set()


_evicting = ThreadPoolExecutor(1, "evictions")
_eviction_slots = threading.BoundedSemaphore(MAX_WAITING_EVICTIONS)


def broadcast_eviction(credential: str) -> None:
    """Tell every process. If Redis is away, their relayed connections have closed anyway.

    The caller waits only as long as a working Redis needs, so that a frozen one holds up no page.
    """
    processes = [each.name for each in leases.living()]
    if _eviction_slots.acquire(blocking=False):
        wait([_evicting.submit(_send_eviction, credential, processes)], EVICTION_WAIT_SECONDS)


def _send_eviction(credential: str, processes: list[str]) -> None:
    try:
        send = async_to_sync(get_channel_layer().send)
        for process in processes:
            send(process, _layer_message([Eviction(credential)]))
    except Exception as error:
        log.error("Cannot reach the other processes through Redis: %r", error)
    finally:
        _eviction_slots.release()
