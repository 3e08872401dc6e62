"""A room's traffic between two processes.

Redis may lose anything. So packets are numbered, and a link that misses one or falls silent is
closed at both ends. Its browsers then reconnect, as after any break in the network, and are sent
the whole state.
"""

import time
from collections.abc import Callable, Sequence
from typing import Any, Final, Protocol

import msgspec

from marketlab.rooms.live.messages import FromOwner, ToOwner

SILENCE_SECONDS: Final = 3.0


class Packet(msgspec.Struct, tag="Parcel", array_like=True):
    """A batch of messages on a link. Processes of earlier versions know it by its tag."""

    link: str
    room_id: int
    sender: str
    number: int
    contents: Sequence[ToOwner | FromOwner]
    is_last: bool = False


class Bus(Protocol):
    """What a link needs of the `ProcessBus` that carries it."""

    name: str
    links: dict[str, "Link"]

    def send(self, peer: str, packet: Packet) -> None: ...


class Link:
    """One end of the connection between a room's owner and one other process."""

    def __init__(self, bus: Bus, peer: str, room_id: int, name: str) -> None:
        self.name = name
        self.is_closed = False
        self.received = 0
        self.on_contents: Callable[[Any], None] = lambda _contents: None
        """Is given a list of `ToOwner` at the owner's end, and of `FromOwner` at the other."""
        self.on_close: Callable[[], None] = lambda: None
        self._bus, self._peer, self.room_id = bus, peer, room_id
        self._sent = 0
        self._heard_at = time.monotonic()
        bus.links[name] = self

    def send(self, contents: Sequence[ToOwner | FromOwner], *, is_last: bool = False) -> None:
        if not self.is_closed:
            self._sent += 1
            packet = Packet(self.name, self.room_id, self._bus.name, self._sent, contents, is_last)
            self._bus.send(self._peer, packet)

    def receive(self, packet: Packet) -> None:
        if packet.is_last or packet.number != self.received + 1:
            self.close()
        else:
            self.received, self._heard_at = packet.number, time.monotonic()
            self.on_contents(packet.contents)

    def keep_alive(self) -> None:
        if time.monotonic() - self._heard_at > SILENCE_SECONDS:
            self.close()
        self.send([])

    def close(self) -> None:
        if not self.is_closed:
            self.send([], is_last=True)
            self.is_closed = True
            del self._bus.links[self.name]
            self.on_close()
