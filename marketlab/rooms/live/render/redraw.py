"""Decides which feeds are out of date, and redraws as many as there is time for."""

import logging
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import islice
from math import ceil
from typing import Final

from django.utils import translation

from engines.simulation.rehearsal import student
from marketlab.rooms.live.messages import Arrived, FeedKey, Left, Publication, Route, Subscriber
from marketlab.rooms.live.protocol import Clock, Region
from marketlab.rooms.live.render.program_state import program_state
from marketlab.rooms.live.render.regions import RegionRenderer, render_region
from marketlab.rooms.live.render.routes import route_for
from marketlab.rooms.live.state.classroom import Classroom

# Once drawing has taken this long, the rest waits for the next tick, and commands get their turn.
# Shared and private feeds each have this much, so that neither can starve the other.
DRAWING_BUDGET_SECONDS: Final = 0.03
ANSWER_BUDGET_SECONDS: Final = 0.02
# Spare time in the answers' budget goes to the oldest stale feeds, up to this many.
MAX_BACKLOG_PER_BATCH: Final = 50
PRIVATE: Final = frozenset(
    {Region.BRIEF, Region.CONTROLS, Region.OWN, Region.PLACE, Region.PROGRAM, Region.STATE}
)
# These sum up the whole class, so nearly every command changes them.
SUMMARIES: Final = frozenset({Region.PEOPLE, Region.HIDDEN, Region.OVERVIEW})
SUMMARY_SECONDS: Final = 1.0
PLACES_SECONDS: Final = 1.0
# A score follows the public price, so every seat is redrawn in turn even if it has done nothing.
IDLE_SEATS_PER_TICK: Final = 4
# With more rooms than this in a process, summaries and idle seats are drawn less often.
ROOMS_AT_FULL_RATE: Final = 5
# A program's state holds the time, so redrawing it for a change would betray every hidden order.
# Programs take turns instead, whatever has happened, which also caps their cost in a big hall.
PROGRAMS_PER_TICK: Final = 40

log = logging.getLogger(__name__)


class RedrawScheduler:
    """Keeps each subscriber's route and a queue of stale feeds, and draws those within a budget."""

    def __init__(self, classroom: Classroom, seconds: Callable[[], float]) -> None:
        self.subscribers: Counter[Subscriber] = Counter()
        self._seconds = seconds
        self._routes: dict[Subscriber, Route] = {}
        self._personal: defaultdict[str, dict[Subscriber, FeedKey]] = defaultdict(dict)
        """By trader, the feeds that follow their own orders and fills."""
        self._arrivals: set[Subscriber] = set()
        self._stale: dict[FeedKey, None] = {}  # a set that keeps its order
        self._summaries_are_stale = False
        self._summarised_at = 0.0
        self._places_are_stale = True
        self._placed_at = 0.0
        self._idle_queue: list[Subscriber] = []
        self._program_queue: list[FeedKey] = []
        self.set_classroom(classroom)

    def set_classroom(self, classroom: Classroom) -> None:
        """Draw from this classroom from now on. A room gets a new one after an error."""
        self._classroom = classroom
        self._renderer = RegionRenderer(classroom, self.subscribers)

    def note(self, message: Arrived | Left) -> None:
        subscriber = message.subscriber
        self._summaries_are_stale = True
        if isinstance(message, Arrived):
            self.subscribers[subscriber] += 1
            self._arrivals.add(subscriber)
            return
        self.subscribers[subscriber] -= 1
        if self.subscribers[subscriber] <= 0:
            del self.subscribers[subscriber]
            self._arrivals.discard(subscriber)
            self._routes.pop(subscriber, None)
            self._index_personal(subscriber, {})

    def draw_tick(self, clock: Clock, rooms: int) -> Publication:
        """`rooms` is how many rooms this process is serving."""
        routes = self._reroute()
        self._mark_stale(routes, redraw_divisor=max(rooms / ROOMS_AT_FULL_RATE, 1))
        texts: dict[FeedKey, str] = {}
        for is_private in (False, True):
            deadline = self._seconds() + DRAWING_BUDGET_SECONDS
            for key in [key for key in self._stale if (key.region in PRIVATE) == is_private]:
                del self._stale[key]
                texts[key] = self._draw(key)
                if self._seconds() > deadline:
                    break
        return Publication(clock, routes, texts)

    def draw_for_senders(self, senders: Iterable[Subscriber]) -> dict[FeedKey, str]:
        """Draws the senders' own orders and fills, so that these can go with their answers."""
        if self._classroom.has_changed or self._classroom.changed_seats:
            return {}  # the routes are out of date until the next tick
        self._mark_traders(self._take_touched_traders())
        texts, deadline = {}, self._seconds() + ANSWER_BUDGET_SECONDS
        theirs = [self._routes.get(subscriber, {}).get(Region.OWN) for subscriber in senders]
        for key in (*theirs, *islice(self._stale, MAX_BACKLOG_PER_BATCH)):
            if key in self._stale and key.region == Region.OWN and self._seconds() < deadline:
                del self._stale[key]
                texts[key] = self._draw(key)
        return texts

    def _draw(self, key: FeedKey) -> str:
        if key.region == Region.STATE:
            return program_state(self._classroom, self._classroom.seats[int(key.subject)])
        with translation.override(key.language):
            try:
                return self._renderer.draw(key.region, key.subject)
            except Exception:  # a picture that cannot be drawn must not stop the trading
                log.exception("Room %s could not draw %s", self._classroom.room, key)
                return render_region("undrawn.html")

    def _reroute(self) -> dict[Subscriber, Route]:
        classroom = self._classroom
        routes = {
            subscriber: route_for(classroom, subscriber)
            for subscriber in self.subscribers
            if classroom.has_changed
            or subscriber in self._arrivals
            or subscriber.seat in classroom.changed_seats
        }
        self._routes |= routes
        for subscriber, route in routes.items():
            self._index_personal(subscriber, route)
        self._arrivals.clear()
        return routes

    def _index_personal(self, subscriber: Subscriber, route: Route) -> None:
        personal = self._personal[student(subscriber.seat)]
        if key := route.get(Region.OWN) or route.get(Region.STATE):
            personal[subscriber] = key
        else:
            personal.pop(subscriber, None)

    def _mark_traders(self, traders: Iterable[str], region: Region | None = None) -> None:
        for trader in traders:
            for key in self._personal.get(trader, {}).values():
                if region in (None, key.region):
                    self._stale[key] = None

    def _mark_stale(self, rerouted: dict[Subscriber, Route], redraw_divisor: float) -> None:
        classroom = self._classroom
        now = self._seconds()
        self._summaries_are_stale |= bool(classroom.changed_groups)
        summarise = bool(classroom.changed_seats) or (
            self._summaries_are_stale
            and now - self._summarised_at >= SUMMARY_SECONDS * redraw_divisor
        )
        if summarise:
            self._summaries_are_stale, self._summarised_at = False, now
        self._mark_traders(
            self._next_idle_traders(ceil(IDLE_SEATS_PER_TICK / redraw_divisor)), Region.OWN
        )
        self._mark_traders(self._take_touched_traders())
        self._mark_places(PLACES_SECONDS * redraw_divisor)
        self._stale.update(dict.fromkeys(self._next_programs()))
        for subscriber, route in self._routes.items():
            if subscriber in rerouted:
                self._stale.update(dict.fromkeys(route.values()))
                continue
            if (market := route.get(Region.MARKET)) and market.subject in classroom.changed_groups:
                self._stale[market] = None
            if summarise and not subscriber.seat:
                self._stale.update({k: None for k in route.values() if k.region in SUMMARIES})
        classroom.has_changed = False
        classroom.changed_seats.clear()
        classroom.changed_groups.clear()

    def _mark_places(self, every_seconds: float) -> None:
        classroom = self._classroom
        if not (classroom.round and classroom.activity.shows_place):
            return
        self._places_are_stale |= classroom.has_changed or bool(classroom.changed_groups)
        if not self._places_are_stale or self._seconds() - self._placed_at < every_seconds:
            return
        self._places_are_stale, self._placed_at = False, self._seconds()
        try:
            moved = classroom.update_places()
        except Exception:  # as with a picture, this must not stop the trading
            log.exception("Room %s could not work out its places", classroom.room)
            return
        for trader in moved:
            for subscriber in self._personal.get(trader, ()):
                if key := self._routes[subscriber].get(Region.PLACE):
                    self._stale[key] = None

    def _take_touched_traders(self) -> set[str]:
        """Those whose orders or fills have changed since the last call."""
        classroom = self._classroom
        if classroom.round is None:
            return set()
        touched: set[str] = set()
        for game in classroom.round.games:
            touched |= game.touched
            game.touched.clear()
        return touched

    def _next_idle_traders(self, count: int) -> set[str]:
        """The next few in rotation, if the market has moved and nothing else awaits drawing."""
        classroom = self._classroom
        idle: set[str] = set()
        if classroom.round and classroom.changed_groups and not self._stale:
            self._idle_queue = self._idle_queue or list(self.subscribers)
            for subscriber in self._idle_queue[-count:]:
                if seat := classroom.seats.get(subscriber.seat):
                    idle.add(seat.trader)
            del self._idle_queue[-count:]
        return idle

    def _next_programs(self) -> list[FeedKey]:
        if self._classroom.round is None:
            return []
        waiting = self._program_queue or [
            route[Region.STATE] for route in self._routes.values() if Region.STATE in route
        ]
        turn, self._program_queue = waiting[:PROGRAMS_PER_TICK], waiting[PROGRAMS_PER_TICK:]
        return turn
