"""Decides which feeds each member follows, and redraws those that are out of date."""

import logging
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import islice
from math import ceil
from typing import Final

from django.template.loader import render_to_string
from django.utils import translation

from engines.simulation.rehearsal import student
from marketlab.rooms.live import programs
from marketlab.rooms.live.classroom import Classroom
from marketlab.rooms.live.protocol import Arrived, FeedKey, Kind, Left, Member
from marketlab.rooms.live.regions import Regions

# Once drawing has taken this long, the rest waits for the next tick, and commands get their turn.
# Shared and private feeds each have this much, so that neither can starve the other.
DRAWING_BUDGET_SECONDS: Final = 0.03
ANSWER_BUDGET_SECONDS: Final = 0.02
MAX_CAUGHT_UP: Final = 50
PRIVATE: Final = frozenset({"brief", "controls", "own", "program", "state"})
# These sum up the whole class, so nearly every command changes them.
SUMMARIES: Final = frozenset({"people", "hidden", "board"})
SUMMARY_SECONDS: Final = 1.0
# A score follows the public price, so every seat is redrawn in turn even if it has done nothing.
IDLE_SEATS_A_TICK: Final = 4
# With more rooms than this in a process, summaries and idle seats are drawn less often.
ROOMS_AT_EASE: Final = 5
# A program's state holds the time, so redrawing it for a change would betray every hidden order.
# Programs take turns instead, whatever has happened, which also caps their cost in a big hall.
PROGRAMS_A_TICK: Final = 40

log = logging.getLogger(__name__)


class Screens:
    def __init__(self, classroom: Classroom, seconds: Callable[[], float]) -> None:
        self.members: Counter[Member] = Counter()
        self._seconds = seconds
        self._routes: dict[Member, dict[str, FeedKey]] = {}
        self._personal: defaultdict[str, dict[Member, FeedKey]] = defaultdict(dict)
        """By trader, the feeds that follow their own orders and fills."""
        self._arrivals: set[Member] = set()
        self._stale: dict[FeedKey, None] = {}  # a set that keeps its order
        self._summaries_are_stale = False
        self._summarised_at = 0.0
        self._idle_turn: list[Member] = []
        self._program_turn: list[FeedKey] = []
        self.show(classroom)

    def show(self, classroom: Classroom) -> None:
        self._classroom = classroom
        self._regions = Regions(classroom, self.members)

    def note(self, message: Arrived | Left) -> None:
        member = message.member
        self._summaries_are_stale = True
        if isinstance(message, Arrived):
            self.members[member] += 1
            self._arrivals.add(member)
            return
        self.members[member] -= 1
        if self.members[member] <= 0:
            del self.members[member]
            self._arrivals.discard(member)
            self._routes.pop(member, None)
            self._follow(member, {})

    def draw(self, rooms: int) -> tuple[dict[Member, dict[str, FeedKey]], dict[FeedKey, str]]:
        """New routes and new texts. `rooms` is how many the process is serving."""
        routes = self._reroute()
        self._mark_stale(routes, thrift=max(rooms / ROOMS_AT_EASE, 1))
        texts: dict[FeedKey, str] = {}
        for is_private in (False, True):
            deadline = self._seconds() + DRAWING_BUDGET_SECONDS
            for key in [key for key in self._stale if (key.region in PRIVATE) == is_private]:
                del self._stale[key]
                texts[key] = self._draw(key)
                if self._seconds() > deadline:
                    break
        return routes, texts

    def draw_for(self, senders: Iterable[Member]) -> dict[FeedKey, str]:
        """Their own orders and fills, to go with their answers rather than wait for the tick."""
        if self._classroom.has_changed or self._classroom.changed_seats:  # routes come first
            return {}
        self._mark_traders(self._touched_traders())
        texts, deadline = {}, self._seconds() + ANSWER_BUDGET_SECONDS
        theirs = [self._routes.get(member, {}).get("own") for member in senders]
        # Any time left goes to those who have waited longest.
        for key in (*theirs, *islice(self._stale, MAX_CAUGHT_UP)):
            if key in self._stale and key.region == "own" and self._seconds() < deadline:
                del self._stale[key]
                texts[key] = self._draw(key)
        return texts

    def _draw(self, key: FeedKey) -> str:
        if key.region == "state":
            return programs.state_of(self._classroom, self._classroom.seats[int(key.subject)])
        with translation.override(key.language):
            try:
                return self._regions.draw(key.region, key.subject)
            except Exception:  # a picture that cannot be drawn must not stop the trading
                log.exception("Room %s could not draw %s", self._classroom.room, key)
                return render_to_string("rooms/regions/undrawn.html")

    def _reroute(self) -> dict[Member, dict[str, FeedKey]]:
        classroom = self._classroom
        routes = {
            member: self._feeds_for(member)
            for member in self.members
            if classroom.has_changed
            or member in self._arrivals
            or member.seat in classroom.changed_seats
        }
        self._routes |= routes
        for member, feeds in routes.items():
            self._follow(member, feeds)
        self._arrivals.clear()
        return routes

    def _follow(self, member: Member, feeds: dict[str, FeedKey]) -> None:
        personal = self._personal[student(member.seat)]
        if key := feeds.get("own") or feeds.get("state"):
            personal[member] = key
        else:
            personal.pop(member, None)

    def _mark_traders(self, traders: Iterable[str], region: str = "") -> None:
        for trader in traders:
            for key in self._personal.get(trader, {}).values():
                if region in ("", key.region):
                    self._stale[key] = None

    def _mark_stale(self, rerouted: dict[Member, dict[str, FeedKey]], thrift: float) -> None:
        classroom = self._classroom
        now = self._seconds()
        self._summaries_are_stale |= bool(classroom.changed_groups)
        summarise = bool(classroom.changed_seats) or (
            self._summaries_are_stale and now - self._summarised_at >= SUMMARY_SECONDS * thrift
        )
        if summarise:
            self._summaries_are_stale, self._summarised_at = False, now
        self._mark_traders(self._idle_traders(ceil(IDLE_SEATS_A_TICK / thrift)), "own")
        self._mark_traders(self._touched_traders())
        self._stale.update(dict.fromkeys(self._programs_in_turn()))
        for member, feeds in self._routes.items():
            if member in rerouted:
                self._stale.update(dict.fromkeys(feeds.values()))
                continue
            if (market := feeds.get("market")) and market.subject in classroom.changed_groups:
                self._stale[market] = None
            if summarise and not member.seat:
                self._stale.update({k: None for k in feeds.values() if k.region in SUMMARIES})
        classroom.has_changed = False
        classroom.changed_seats.clear()
        classroom.changed_groups.clear()

    def _touched_traders(self) -> set[str]:
        classroom = self._classroom
        if classroom.round is None:
            return set()
        touched: set[str] = set()
        for game in classroom.round.games:
            touched |= game.touched
            game.touched.clear()
        return touched

    def _idle_traders(self, count: int) -> set[str]:
        classroom = self._classroom
        idle: set[str] = set()
        if classroom.round and classroom.changed_groups and not self._stale:
            self._idle_turn = self._idle_turn or list(self.members)
            for member in self._idle_turn[-count:]:
                if seat := classroom.seats.get(member.seat):
                    idle.add(seat.trader)
            del self._idle_turn[-count:]
        return idle

    def _programs_in_turn(self) -> list[FeedKey]:
        if self._classroom.round is None:
            return []
        waiting = self._program_turn or [f["state"] for f in self._routes.values() if "state" in f]
        turn, self._program_turn = waiting[:PROGRAMS_A_TICK], waiting[PROGRAMS_A_TICK:]
        return turn

    def _feeds_for(self, member: Member) -> dict[str, FeedKey]:
        classroom = self._classroom
        playing = classroom.round
        group = min(member.look.group, len(playing.games) - 1) if playing else 0
        subjects: dict[str, int | str] = {"status": 0}
        if member.kind is Kind.CONSOLE:
            subjects |= {"run": 0, "levers": 0, "people": member.look.search}
            subjects |= {"market": group, "hidden": group}
        elif member.kind is Kind.PROJECTOR:
            subjects |= {"board": 0, "market": group}
            subjects |= {"hidden": group} if classroom.room.shows_hidden else {}
        elif member.kind is Kind.PROGRAM:
            subjects = {"state": member.seat} if programs.is_welcome(classroom, member) else {}
        elif seat := classroom.seat_numbered(member.seat):
            if classroom.room.allows_programs and not seat.is_removed:
                subjects["program"] = seat.number
            subjects |= {"brief": seat.number} | ({"run": 0} if classroom.room.is_solo else {})
            if playing and not seat.is_removed and seat.trader in playing.group_of:
                subjects |= {"controls": seat.number, "own": seat.number}
                subjects["market"] = playing.group_of[seat.trader]
        return {region: FeedKey(region, on, member.language) for region, on in subjects.items()}
