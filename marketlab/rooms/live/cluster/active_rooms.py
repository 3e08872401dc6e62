"""The rooms that this process is serving. Each is owned here, or relayed from its owner."""

import asyncio
import contextvars
import logging
from collections.abc import Awaitable, Callable
from functools import cache, partial
from typing import Final

from channels.db import database_sync_to_async
from django.conf import settings
from django.contrib.sessions.models import Session
from django.db import transaction
from django.db.models.signals import post_delete
from django.dispatch import receiver

from marketlab.rooms.limits import MAX_LIVE_ASSIGNED_ROOMS, MAX_LIVE_SOLO_ROOMS
from marketlab.rooms.live import leases
from marketlab.rooms.live.cluster.bus import ProcessBus, broadcast_eviction
from marketlab.rooms.live.cluster.links import SILENCE_SECONDS, Link
from marketlab.rooms.live.cluster.mailbox import Mailbox
from marketlab.rooms.live.cluster.owner import RoomOwner
from marketlab.rooms.live.cluster.relay import RemoteGateway, relay
from marketlab.rooms.live.delivery.gateway import Gateway
from marketlab.rooms.models import Room

RETRY_SECONDS: Final = 0.25

log = logging.getLogger(__name__)

_active_rooms: dict[int, "ActiveRoom"] = {}
# Off the shared thread, because a claim may have to wait for the room's row.
_claim: Callable[..., Awaitable[leases.Lease]] = database_sync_to_async(
    leases.claim, thread_sensitive=False
)


def gateway_for(room: Room) -> Gateway | None:
    """The room's gateway, loading the room if need be. None if too many solo rooms are live."""
    if room.pk not in _active_rooms and room.is_solo:
        alike = (
            each
            for each in _active_rooms.values()
            if each.is_solo and each.is_assigned == room.is_assigned
        )
        most = MAX_LIVE_ASSIGNED_ROOMS if room.is_assigned else MAX_LIVE_SOLO_ROOMS
        if sum(bool(each.gateway.connections) for each in alike) >= most:
            return None
    return (
        _active_rooms.get(room.pk) or ActiveRoom(room.pk, room.is_solo, room.is_assigned)
    ).gateway


def is_any_clock_running() -> bool:
    clocks = (each.gateway.clock for each in list(_active_rooms.values()))
    return any(clock and clock.rate for clock in clocks)


def evict(credential: str) -> None:
    """Close a visitor's or a session's connections everywhere, so each must be admitted anew."""
    evict_here(credential)
    if settings.REDIS_URL:
        broadcast_eviction(credential)


def evict_here(credential: str) -> None:
    for active in list(_active_rooms.values()):
        active.loop.call_soon_threadsafe(active.gateway.evict, credential)


@receiver(post_delete, sender=Session)
def _close_screens_on_sign_out(instance: Session, **_details: object) -> None:
    transaction.on_commit(partial(evict, instance.session_key))


@cache
def _bus() -> ProcessBus:
    return ProcessBus(_accept_link, evict_here)


def _accept_link(link: Link) -> None:
    (_active_rooms.get(link.room_id) or ActiveRoom(link.room_id)).accept_link(link)


class ActiveRoom:
    """A room that this process is serving. It owns the room if it can claim it, or else relays it.

    It lists itself when it is made, and removes itself when it is idle or has lost its lease.
    """

    def __init__(self, room_id: int, is_solo: bool = False, is_assigned: bool = False) -> None:
        self._mailbox = Mailbox()
        self.gateway = Gateway(self._mailbox.post)
        self.is_solo, self.is_assigned = is_solo, is_assigned
        self.loop = asyncio.get_running_loop()
        self._room_id = room_id
        self._remotes: set[RemoteGateway] = set()
        self._is_relaying = False
        _active_rooms[room_id] = self
        # A fresh context, because the room outlives the request that happened to load it.
        self._task = asyncio.create_task(self._run(), context=contextvars.Context())

    def accept_link(self, link: Link) -> None:
        if self._is_relaying:
            link.close()
        else:
            RemoteGateway(link, self._mailbox.post, self._remotes)

    async def _run(self) -> None:
        try:
            lease = await (self._relay() if settings.REDIS_URL else _claim(self._room_id))
            if lease:
                await RoomOwner(self.gateway, self._remotes, self._mailbox).serve(
                    self._room_id, lease
                )
        except (leases.Fenced, Room.DoesNotExist):
            pass
        except Exception:
            log.exception("Room %s has stopped; it loads again on the next visit", self._room_id)
        finally:
            del _active_rooms[self._room_id]
            self._close_remotes()
            self.gateway.close()

    async def _relay(self) -> leases.Lease | None:
        """Relay the room from its owner. Returns a lease if this process gets the room itself."""
        bus = _bus()
        await asyncio.wait_for(bus.has_beaten.wait(), SILENCE_SECONDS)
        while (lease := await _claim(self._room_id, bus.name)).owner != bus.name:
            self._close_remotes()
            self._is_relaying = True
            await relay(self.gateway, self._mailbox, bus.open_link(lease.owner, self._room_id))
            # If frames have flowed, commands may have been lost with the link. Stopping closes the
            # connections, and each client asks after its commands when it reconnects.
            if self.gateway.clock or not self.gateway.connections:
                return None
            await asyncio.sleep(RETRY_SECONDS)
            self._is_relaying = False
            self._mailbox.replace(self.gateway.arrivals())
        return lease

    def _close_remotes(self) -> None:
        for remote in list(self._remotes):
            remote.link.close()
