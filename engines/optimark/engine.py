"""The market: it keeps profiles and the quote, and runs cycles over them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby

import msgspec

from engines.market import Market, Timed
from engines.messages import (
    Audience,
    Cancel,
    Cancelled,
    Command,
    Event,
    IdInUse,
    NothingToCancel,
    Side,
    Traded,
    Viewer,
)
from engines.optimark import events, refusals
from engines.optimark.aggregation import Aggregation
from engines.optimark.checks import check_setup, profile_faults, quote_faults
from engines.optimark.commands import (
    COMMANDS,
    CQS,
    Cycle,
    EndDay,
    Profile,
    ProfileClass,
    Quote,
    Region,
    Setup,
    StartDay,
)
from engines.optimark.entry import Entry
from engines.optimark.limits import LOT, MAX_OPEN_PROFILES, MAX_QUEUE_ROWS
from engines.optimark.negotiation import negotiate
from engines.optimark.ticks import Ticks
from engines.optimark.view import OpenProfile, View, redact
from engines.prices import MS_PER_SECOND


class OptiMark(Market[Setup, View]):
    name = "optimark"
    setup_type = Setup
    command_types = COMMANDS
    event_types = events.EVENTS

    def __init__(self, setup: Setup) -> None:
        check_setup(setup)
        super().__init__(setup)
        self._ticks = Ticks(setup.tick)
        self._owners: dict[str, str] = {}
        self._entries: dict[str, Entry] = {}
        self._queue_rows = 0
        self._quote: Quote | None = None
        self._cycles = 0
        self._last_price: Decimal | None = None
        # The events of the last cycle, if it had no trade. Until a profile or the quote changes,
        # another cycle would give the same events, so it need not be run.
        self._idle_stages: list[Event] | None = None
        self._open()

    def next_timer_ms(self) -> int | None:
        if self.setup.interval_seconds is None or not self._is_open:
            return None
        return self._interval_began_ms + self.setup.interval_seconds * MS_PER_SECOND

    def view(self, viewer: Viewer = Audience.PUBLIC) -> View:
        return View(
            now_ms=self.now_ms,
            is_open=self._is_open,
            cycles=self._cycles,
            next_cycle_ms=self.next_timer_ms(),
            quote=self._quote,
            last_price=self._last_price,
            volume=self._volume,
            profiles=tuple(
                OpenProfile(e.profile, e.traded * LOT, e.remaining * LOT, e.can_trade)
                for e in self._entries.values()
                if viewer in (Audience.REFEREE, self._owners[e.id])
            ),
        )

    def owner_of(self, order_id: str) -> str | None:
        return self._owners.get(order_id)

    def report(self, history: Sequence[Timed]) -> dict[str, object]:
        return {"attractors": _attractors(history)}

    def outcome(self, history: Sequence[Timed]) -> dict[str, object]:
        return {"attractors": tuple(_attractors(history))}

    def _handle(self, command: Command) -> list[Event]:
        match command:
            case Profile():
                return [self._enter(command)]
            case Quote():
                return [self._set_quote(command)]
            case Cancel(order_id):
                return [self._cancel(order_id)]
            case Cycle() | EndDay() if not self._is_open:
                return [refusals.MarketClosed(None)]
            case Cycle():
                return self._cycle(scheduled=False)
            case EndDay():
                return self._end_day()
            case StartDay() if self._is_open:
                return [refusals.AlreadyOpen(None)]
            case StartDay():
                self._open()
                return [events.DayStarted()]
        raise TypeError(f"OptiMark has no command {command!r}")

    def _fire_timer(self) -> list[Event]:
        return self._cycle(scheduled=True)

    def _redact(self, event: Event, viewer: Viewer) -> Event | None:
        return redact(event, lambda order_id: self.owner_of(order_id) == viewer)

    def _enter(self, profile: Profile) -> Event:
        if profile.id == CQS or profile.id in self._owners:
            return IdInUse(profile.id)
        if fault := next(profile_faults(profile, self._ticks), None):
            return fault
        if len(self._entries) >= MAX_OPEN_PROFILES:
            return refusals.TooManyProfiles(profile.id, MAX_OPEN_PROFILES)
        entry = Entry(profile, len(self._owners), self._ticks)
        if len(entry.runs) > (room := MAX_QUEUE_ROWS - self._queue_rows):
            return refusals.QueuesFull(profile.id, len(entry.runs), room)
        self._queue_rows += len(entry.runs)
        self._entries[profile.id] = entry
        self._owners[profile.id] = profile.trader or profile.id
        self._idle_stages = None
        return events.ProfileEntered(profile.id, profile.side, entry.remaining * LOT)

    def _set_quote(self, quote: Quote) -> Event:
        if fault := next(quote_faults(quote, self._ticks), None):
            return fault
        self._quote = quote
        self._idle_stages = None
        return events.QuoteSet(
            Decimal(quote.bid), quote.bid_size, Decimal(quote.ask), quote.ask_size
        )

    def _cancel(self, order_id: str) -> Event:
        entry = self._entries.pop(order_id, None)
        if entry is None:
            return NothingToCancel(order_id)
        self._queue_rows -= len(entry.runs)
        self._idle_stages = None
        return Cancelled(order_id, entry.remaining * LOT)

    def _open(self) -> None:
        self._is_open = True
        self._has_cycled_today = False
        self._interval_began_ms = self.now_ms
        self._volume = 0

    def _end_day(self) -> list[Event]:
        happened = [] if self._has_cycled_today else self._cycle(scheduled=True)
        happened += (events.Expired(e.id, e.remaining * LOT) for e in self._entries.values())
        self._entries.clear()
        self._queue_rows = 0
        self._quote = self._idle_stages = None
        self._is_open = False
        return [*happened, events.DayEnded()]

    def _cycle(self, *, scheduled: bool) -> list[Event]:
        self._cycles += 1
        self._has_cycled_today = True
        self._interval_began_ms = self.now_ms
        volume_before = self._volume
        if self._idle_stages is None:
            stages = self._match()
        else:
            stages = [events.NothingChanged()] if scheduled else self._idle_stages
        return [
            events.CycleStarted(self._cycles, scheduled),
            *stages,
            events.CycleEnded(self._cycles, self._volume - volume_before),
        ]

    def _match(self) -> list[Event]:
        entries = [*self._entries.values(), *self._quote_entries()]
        stages = Aggregation(entries, self._ticks).run()
        stages += negotiate(entries, self._ticks)
        trades = [event for event in stages if isinstance(event, Traded)]
        if not trades:
            self._idle_stages = stages
            return stages
        self._queue_rows = sum(len(entry.runs) for entry in self._entries.values())
        self._last_price = trades[-1].price
        self._volume += sum(trade.quantity for trade in trades)
        if self._quote:
            self._quote = msgspec.structs.replace(
                self._quote,
                bid_size=self._quote.bid_size - sum(t.quantity for t in trades if t.buy == CQS),
                ask_size=self._quote.ask_size - sum(t.quantity for t in trades if t.sell == CQS),
            )
        parties = {party for trade in trades for party in (trade.buy, trade.sell)}
        return stages + [self._settle(e) for e in entries if e.id in parties and not e.is_quote]

    def _quote_entries(self) -> Iterator[Entry]:
        if self._quote is None:
            return
        for side, price, size in (
            (Side.BUY, self._quote.bid, self._quote.bid_size),
            (Side.SELL, self._quote.ask, self._quote.ask_size),
        ):
            if size:
                profile = Profile(CQS, side, (Region(price, size),), ProfileClass.CQS)
                yield Entry(profile, len(self._owners) + (side is Side.SELL), self._ticks)

    def _settle(self, entry: Entry) -> Event:
        if entry.remaining:
            return events.LeftOver(
                entry.id, entry.traded * LOT, entry.remaining * LOT, entry.can_trade
            )
        del self._entries[entry.id]
        return events.Filled(entry.id, entry.traded * LOT)


def _attractors(history: Sequence[Timed]) -> list[str]:
    return [name for name, _same in groupby(_first_attractors(history))]


def _first_attractors(history: Sequence[Timed]) -> Iterator[str]:
    for _time_ms, event in history:
        match event:
            case Traded():
                return
            case events.Attraction():
                yield event.id
            case events.FailuresOmitted():
                yield from event.attractors
