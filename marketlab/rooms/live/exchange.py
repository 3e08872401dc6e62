"""Carries rooms' messages between the processes of one site, over Channels' Redis layer.

Redis may lose anything. So traffic travels on links, whose parcels are numbered, and a link that
misses one or falls silent is closed at both ends. Its browsers then reconnect, as after any break
in the network, and are sent the whole state.
"""

import asyncio
import contextlib
import contextvars
import logging
import secrets
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Final

import msgspec
from asgiref.sync import async_to_sync
from channels.layers import get_channel_layer
from django.db import Error, connection

from marketlab.databases import leave_the_pool
from marketlab.environment import PROCESS_NAME
from marketlab.rooms.live import leases
from marketlab.rooms.live.protocol import Message, Outcome

BEAT_SECONDS: Final = 1.0
SILENCE_SECONDS: Final = 3.0
REPORT_SECONDS: Final = 60

log = logging.getLogger(__name__)


class Parcel(msgspec.Struct, tag=True, array_like=True):
    link: str
    room_id: int
    sender: str
    number: int
    contents: list[Message | Outcome]
    is_last: bool = False


class Eviction(msgspec.Struct, tag=True, array_like=True):
    holder: str


_letters = msgspec.msgpack.Decoder(list[Parcel | Eviction])


def _envelope(letters: list[Parcel | Eviction]) -> dict[str, Any]:
    # Templates give a subclass of str, which msgspec leaves to its hook.
    return {"type": "letters", "letters": msgspec.msgpack.encode(letters, enc_hook=str.__str__)}


class Link:
    """One end of the line between a room's owner and one other process."""

    def __init__(self, exchange: "Exchange", peer: str, room_id: int, name: str) -> None:
        self.name = name
        self.is_closed = False
        self.received = 0
        self.on_contents: Callable[[list[Any]], None] = lambda _contents: None
        self.on_close: Callable[[], None] = lambda: None
        self._exchange, self._peer, self.room_id = exchange, peer, room_id
        self._sent = 0
        self._heard_at = time.monotonic()
        exchange.links[name] = self

    def send(self, contents: list[Any], *, is_last: bool = False) -> None:
        if not self.is_closed:
            self._sent += 1
            about = (self.name, self.room_id, self._exchange.name, self._sent)
            self._exchange.send(self._peer, Parcel(*about, contents, is_last))

    def receive(self, parcel: Parcel) -> None:
        if parcel.is_last or parcel.number != self.received + 1:
            self.close()
        else:
            self.received, self._heard_at = parcel.number, time.monotonic()
            self.on_contents(parcel.contents)

    def keep_alive(self) -> None:
        if time.monotonic() - self._heard_at > SILENCE_SECONDS:
            self.close()
        self.send([])

    def close(self) -> None:
        if not self.is_closed:
            self.send([], is_last=True)
            self.is_closed = True
            del self._exchange.links[self.name]
            self.on_close()


class Exchange:
    """This process's one address on the layer, and its heartbeat."""

    def __init__(self, on_link: Callable[[Link], None], on_eviction: Callable[[str], None]) -> None:
        self.name = PROCESS_NAME
        self.links: dict[str, Link] = {}
        self.is_known = asyncio.Event()
        """Set by the first heartbeat. Until then others would take its rooms straight back."""
        self._on_link, self._on_eviction = on_link, on_eviction
        self._layer = get_channel_layer()
        self._outbox: defaultdict[str, list[Parcel | Eviction]] = defaultdict(list)
        self._has_post = asyncio.Event()
        self._quiet_until = 0.0
        self._tasks = [
            asyncio.create_task(duty(), context=contextvars.Context())
            for duty in (self._listen, self._dispatch, self._watch, self._beat)
        ]

    def open_link(self, owner: str, room_id: int) -> Link:
        return Link(self, owner, room_id, secrets.token_hex(8))

    def send(self, peer: str, parcel: Parcel) -> None:
        self._outbox[peer].append(parcel)
        self._has_post.set()

    async def _dispatch(self) -> None:
        while await self._has_post.wait():
            self._has_post.clear()
            due, self._outbox = self._outbox, defaultdict(list)
            try:
                async with asyncio.timeout(SILENCE_SECONDS):
                    for peer, letters in due.items():
                        await self._layer.send(peer, _envelope(letters))
            except Exception as error:  # the links notice what is lost
                self._report(error)

    def _report(self, error: Exception) -> None:
        if time.monotonic() >= self._quiet_until:
            log.error("Cannot reach the other processes through Redis: %r", error)
            self._quiet_until = time.monotonic() + REPORT_SECONDS

    async def _listen(self) -> None:
        while True:
            try:
                async with asyncio.timeout(SILENCE_SECONDS):
                    message = await self._layer.receive(self.name)
                for letter in _letters.decode(message["letters"]):
                    self._open(letter)
            except Exception as error:
                self._report(error)
                with contextlib.suppress(Exception):
                    await self._layer.flush()  # or a subscription that failed is never retried
                await asyncio.sleep(BEAT_SECONDS / 2)

    def _open(self, letter: Parcel | Eviction) -> None:
        if isinstance(letter, Eviction):
            self._on_eviction(letter.holder)
            return
        # Only a first parcel that says who has arrived opens a link, never a late answer to one.
        if letter.link not in self.links and letter.number == 1 and letter.contents:
            self._on_link(Link(self, letter.sender, letter.room_id, letter.link))
        if link := self.links.get(letter.link):
            link.receive(letter)

    async def _watch(self) -> None:
        while True:
            await asyncio.sleep(BEAT_SECONDS / 2)
            for link in list(self.links.values()):
                link.keep_alive()
            self._outbox.setdefault(self.name, [])  # so that silence always means trouble
            self._has_post.set()

    async def _beat(self) -> None:
        # From the event loop, so that a process whose loop is stuck loses its rooms.
        thread = ThreadPoolExecutor(1, "heartbeat", leave_the_pool)
        while True:
            if await asyncio.get_running_loop().run_in_executor(thread, self._try_beat):
                self.is_known.set()
            await asyncio.sleep(BEAT_SECONDS)

    def _try_beat(self) -> bool:
        try:
            leases.beat(self.name)
        except Error as error:
            log.error("Cannot reach the database: %s", error)
            connection.close()
            return False
        return True


def broadcast_eviction(holder: str) -> None:
    """Tell every process. If Redis is away, their relayed connections have closed anyway."""
    send = async_to_sync(get_channel_layer().send)
    try:
        for process in leases.living():
            send(process.name, _envelope([Eviction(holder)]))
    except Exception as error:
        log.error("Cannot reach the other processes through Redis: %r", error)
