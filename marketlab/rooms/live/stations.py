"""The rooms that are open in this process. Each is owned here, or relayed from its owner."""

import asyncio
import contextvars
import logging
from collections.abc import Awaitable, Callable
from functools import cache, partial
from typing import Any, Final

from channels.db import database_sync_to_async
from django.conf import settings
from django.contrib.sessions.models import Session
from django.db import transaction
from django.db.models.signals import post_delete
from django.dispatch import receiver

from marketlab.rooms.limits import MAX_LIVE_SOLO_ROOMS
from marketlab.rooms.live import leases
from marketlab.rooms.live.exchange import SILENCE_SECONDS, Exchange, Link, broadcast_eviction
from marketlab.rooms.live.hub import Hub
from marketlab.rooms.live.mailbox import Mailbox
from marketlab.rooms.live.owner import Owner
from marketlab.rooms.live.relay import Guest, relay
from marketlab.rooms.models import Room

RETRY_SECONDS: Final = 0.25

log = logging.getLogger(__name__)

_stations: dict[int, "Station"] = {}
# Off the shared thread, because a claim may have to wait for the room's row.
_claim: Callable[..., Awaitable[leases.Lease]] = database_sync_to_async(
    leases.claim, thread_sensitive=False
)


def hub_for(room: Room) -> Hub | None:
    """The room's hub, waking the room if need be. None if too many are playing alone."""
    if room.pk not in _stations and room.is_solo:
        alone = sum(each.is_solo and bool(each.hub.connections) for each in _stations.values())
        if alone >= MAX_LIVE_SOLO_ROOMS:
            return None
    return (_stations.get(room.pk) or Station(room.pk, room.is_solo)).hub


def evict(holder: str) -> None:
    """Close a visitor's or a session's connections everywhere, so that each must ask in again."""
    _evict_here(holder)
    if settings.REDIS_URL:
        broadcast_eviction(holder)


def _evict_here(holder: str) -> None:
    for station in list(_stations.values()):
        station.loop.call_soon_threadsafe(station.hub.drop, holder)


@receiver(post_delete, sender=Session)
def _close_screens_on_sign_out(instance: Session, **_details: Any) -> None:
    transaction.on_commit(partial(evict, instance.session_key))


@cache
def _exchange() -> Exchange:
    return Exchange(_welcome, _evict_here)


def _welcome(link: Link) -> None:
    (_stations.get(link.room_id) or Station(link.room_id)).welcome(link)


class Station:
    def __init__(self, room_id: int, is_solo: bool = False) -> None:
        self._mailbox = Mailbox()
        self.hub = Hub(self._mailbox.post)
        self.is_solo = is_solo
        self.loop = asyncio.get_running_loop()
        self._room_id = room_id
        self._guests: set[Guest] = set()
        self._is_relaying = False
        _stations[room_id] = self
        # A fresh context, because the room outlives the request that happened to wake it.
        self._task = asyncio.create_task(self._live(), context=contextvars.Context())

    def welcome(self, link: Link) -> None:
        if self._is_relaying:
            link.close()
        else:
            Guest(link, self._mailbox.post, self._guests)

    async def _live(self) -> None:
        try:
            lease = await (self._relay() if settings.REDIS_URL else _claim(self._room_id))
            if lease:
                await Owner(self.hub, self._guests, self._mailbox).serve(self._room_id, lease)
        except (leases.Fenced, Room.DoesNotExist):
            pass
        except Exception:
            log.exception("Room %s has stopped; it loads again on the next visit", self._room_id)
        finally:
            del _stations[self._room_id]
            self._dismiss_guests()
            self.hub.close()

    async def _relay(self) -> leases.Lease | None:
        """Relay the room from its owner. Returns a lease if this process gets the room itself."""
        exchange = _exchange()
        await asyncio.wait_for(exchange.is_known.wait(), SILENCE_SECONDS)
        while (lease := await _claim(self._room_id, exchange.name)).owner != exchange.name:
            self._dismiss_guests()
            self._is_relaying = True
            await relay(self.hub, self._mailbox, exchange.open_link(lease.owner, self._room_id))
            # Only a new connection asks what became of the commands that were on their way.
            if self.hub.clock or not self.hub.connections:
                return None
            await asyncio.sleep(RETRY_SECONDS)
            self._is_relaying = False
            self._mailbox.replace(self.hub.arrivals())
        return lease

    def _dismiss_guests(self) -> None:
        for guest in list(self._guests):
            guest.link.close()
