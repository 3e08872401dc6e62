"""The day's timetable: which phase step may come when, and what each does to the orders."""

from collections.abc import Iterable
from decimal import Decimal

from engines.arrowhead.commands import (
    PHASE_COMMANDS,
    Close,
    Condition,
    Halt,
    Lunch,
    Open,
    Preclose,
    Resume,
    Start,
)
from engines.arrowhead.events import (
    BaseSource,
    HeldForClose,
    JoinedClose,
    LapseCause,
    NextBaseSet,
    Occasion,
    Phase,
    PhaseChanged,
    Priority,
    QuoteEnd,
)
from engines.arrowhead.grid import yen
from engines.arrowhead.listing import Listing
from engines.arrowhead.matcher import Matcher
from engines.arrowhead.orders import MARKET_RANK, Entry, oldest_first
from engines.arrowhead.refusals import Feature, NotInTheseRules, WrongPhase
from engines.messages import Command, Event

_LEADS_TO: dict[type[Command], Phase] = {
    Open: Phase.CONTINUOUS,
    Lunch: Phase.LUNCH,
    Preclose: Phase.PRECLOSE,
    Close: Phase.CLOSED,
}


class Day:
    """The phase of the day and every order accepted in it."""

    def __init__(self, listing: Listing, matcher: Matcher, start: Start) -> None:
        self.scheduled = Phase(start)
        self.afternoon = self.scheduled is Phase.CONTINUOUS
        self.halted = False
        self.next_base: Decimal | None = None
        self.entries: dict[str, Entry] = {}  # every order accepted today, by id
        self._listing = listing
        self._matcher = matcher

    @property
    def phase(self) -> Phase:
        return Phase.HALTED if self.halted else self.scheduled

    def open_entries(self) -> list[Entry]:
        return oldest_first(entry for entry in self.entries.values() if entry.left)

    def place(self, entry: Entry, now_ms: int) -> list[Event]:
        """Enter an order, unless its condition holds it back for the close."""
        if self._matcher.collecting_for_close:
            if entry.condition is Condition.FUNARI:
                entry.rank = MARKET_RANK
        elif entry.condition is Condition.ON_CLOSE:
            return [HeldForClose(entry.id, entry.left)]
        return self._matcher.enter(entry, now_ms)

    def step(self, command: Command, now_ms: int) -> list[Event]:
        kind = type(command)
        if kind is Preclose and not self._listing.rules.preclosing:
            return [NotInTheseRules(None, Feature.PRECLOSE)]
        if not self._allows(kind):
            possible = (each for each in PHASE_COMMANDS if self._allows(each))
            names = tuple(str(each.__struct_config__.tag) for each in possible)
            return [WrongPhase(None, self.phase, names)]
        previous = self.phase
        self.scheduled = _LEADS_TO.get(kind, self.scheduled)
        events = self._carry_out(command, now_ms)
        return [PhaseChanged(self.phase, previous, self.scheduled), *events]

    def _allows(self, kind: type[Command]) -> bool:
        in_session = self.scheduled is Phase.CONTINUOUS
        allowed: dict[type[Command], bool] = {
            Open: self.scheduled in (Phase.PREOPEN, Phase.LUNCH),
            Lunch: in_session and not self.afternoon,
            Preclose: in_session and self._listing.rules.preclosing,
            Close: in_session or self.scheduled is Phase.PRECLOSE,
            Halt: self.phase not in (Phase.HALTED, Phase.CLOSED),
            Resume: self.halted,
        }
        return allowed[kind]

    def _carry_out(self, command: Command, now_ms: int) -> list[Event]:
        match command:
            case Lunch():
                return self._close_morning()
            case Preclose():
                self.afternoon = True
                return self._collect_for_close() + self._matcher.review(now_ms)
            case Close():
                return self._close_day()
            case Halt():
                self.halted = True
                return self._matcher.break_off(Occasion.RESUMPTION, QuoteEnd.HALT)
            case Resume():
                self.halted = False
        return self._matcher.start(now_ms) if self.phase is Phase.CONTINUOUS else []

    def _collect_for_close(self) -> list[Event]:
        matcher = self._matcher
        if matcher.collecting_for_close:
            return []
        matcher.stop()
        matcher.collecting_for_close = True
        conditions = (Condition.ON_CLOSE, Condition.FUNARI)
        return [
            self._join_close(each) for each in self.open_entries() if each.condition in conditions
        ]

    def _join_close(self, entry: Entry) -> JoinedClose:
        was_funari = entry.condition is Condition.FUNARI
        rank = MARKET_RANK if was_funari else entry.rank
        joined = self.entries[entry.id] = entry.moved(rank, entry.left, entry.arrival)
        self._matcher.reduce(entry, entry.left)
        level = self._matcher.book.sides[joined.side].add(joined, Priority.CLOSING)
        return JoinedClose(joined.id, joined.side, level.price, joined.left, was_funari)

    def _close_morning(self) -> list[Event]:
        events = self._collect_for_close()
        events += self._matcher.close(Occasion.MORNING_CLOSE, halted=self.halted)
        conditional = (entry for entry in self.open_entries() if entry.condition)
        events += self._lapse(conditional, LapseCause.MORNING_OVER)
        self._matcher.collecting_for_close = False
        self.afternoon = True
        return events + self._matcher.break_off(Occasion.OPEN, QuoteEnd.SESSION_OVER)

    def _close_day(self) -> list[Event]:
        events = self._collect_for_close()
        events += self._matcher.close(Occasion.CLOSE, halted=self.halted)
        next_base = self._next_base()
        self.next_base = next_base.price
        self.afternoon, self.halted = True, False
        events += self._matcher.break_off(Occasion.OPEN, QuoteEnd.SESSION_OVER)
        return [*events, *self._lapse(self.open_entries(), LapseCause.DAY_OVER), next_base]

    def _next_base(self) -> NextBaseSet:
        if quote := self._matcher.quotes.shown:
            return NextBaseSet(yen(quote.price), BaseSource.QUOTE)
        if last := self._matcher.tape.last:
            return NextBaseSet(yen(last), BaseSource.LAST_TRADE)
        return NextBaseSet(yen(self._listing.base), BaseSource.UNCHANGED)

    def _lapse(self, entries: Iterable[Entry], cause: LapseCause) -> list[Event]:
        return [self._matcher.lapse(entry, cause) for entry in entries]
