"""The seven venues together: which are open, under what rules, and how sessions change."""

from decimal import Decimal
from enum import StrEnum
from typing import Final

from msgspec.structs import replace

from engines.arrowhead import TENTHS_PER_YEN, Phase, PhaseChanged, Start
from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Command, Event
from engines.prices import to_units
from engines.routing.book import Book
from engines.routing.commands import Setup
from engines.routing.events import DayBegan, ExpiryCause, Session, SessionChanged
from engines.routing.exchange import Exchange
from engines.routing.ledger import Ledger
from engines.routing.timetable import ROUTER_HOURS, Timetable
from engines.routing.venue_rules import VenueRules, venue_rules_for
from engines.routing.venues import AWAY_VENUES, EMPTIED_BY_HALT, NIGHT_VENUE, PTS_VENUES, Venue

# Far below arrowhead's own bound, so that the base price cannot climb past that over many days.
_BASE_PRICE_BOUND: Final = 1_000_000_000


class Status(StrEnum):
    OPEN = "open"
    CLOSED = "closed"
    HALTED = "halted"
    DOWN = "down"


class Network:
    """All the state that the routers and the broker work on."""

    def __init__(self, setup: Setup) -> None:
        _check_settings(setup)
        self.setup = setup
        self.timetable = Timetable(setup)
        self.ledger = Ledger(self.timetable, setup.commission)
        self.exchange = Exchange(setup.tse, self.ledger, self.timetable, _low_and_high(setup))
        self.books = {venue: Book(venue, self.ledger) for venue in AWAY_VENUES}
        self.down: set[str] = set()  # a `Venue` equals the `System` of the same name
        self.delays_ms = dict.fromkeys(Venue, 0)
        self._day_rules = self._pts_rules = venue_rules_for(setup, setup.base_price)

    @property
    def in_router_hours(self) -> bool:
        time_ms = self.timetable.time_of_day_ms
        if time_ms is None:
            return self.exchange.scheduled is Phase.CONTINUOUS
        return any(opens <= time_ms < closes for opens, closes in ROUTER_HOURS)

    def status(self, venue: Venue) -> Status:
        if venue in self.down:
            return Status.DOWN
        if self.exchange.halted:
            return Status.HALTED
        session = self.timetable.session
        if venue is Venue.TSE:
            is_open = not self.exchange.closed
        elif venue is Venue.R_CROSS:
            is_open = self.in_router_hours and not self.exchange.closed
        else:
            is_open = session is Session.DAY or (session is Session.NIGHT and venue is NIGHT_VENUE)
        return Status.OPEN if is_open else Status.CLOSED

    def rules_at(self, venue: Venue, *, next_day: bool = False) -> VenueRules:
        if next_day:
            return venue_rules_for(self.setup, self.exchange.closing_price)
        return self._pts_rules if venue in PTS_VENUES else self._day_rules

    def step_tse(self, command: Command) -> list[Event]:
        """Carry out a phase step, and what follows from it at the other venues."""
        events = self.exchange.apply(command)
        match events[0]:
            case PhaseChanged(phase=Phase.HALTED):
                events += self._empty(EMPTIED_BY_HALT, ExpiryCause.HALT)
            case PhaseChanged(phase=Phase.CLOSED):
                events += self._empty((Venue.R_CROSS,), ExpiryCause.SESSION_OVER)
        return events

    def follow_timetable(self) -> list[Event]:
        session = self.timetable.session_due
        if session is self.timetable.session:
            return []
        self.timetable.session = session
        if session is Session.NIGHT:
            self._pts_rules = self.rules_at(NIGHT_VENUE, next_day=True)
        changed = SessionChanged(session, self._pts_rules.base_price, self._pts_rules.limits)
        ended = () if session is Session.DAY else AWAY_VENUES
        return [changed, *self._empty(ended, ExpiryCause.SESSION_OVER)]

    def begin_next_day(self) -> list[Event]:
        events = self._empty(AWAY_VENUES, ExpiryCause.SESSION_OVER)
        rules = self._day_rules = self._pts_rules = self.rules_at(Venue.TSE, next_day=True)
        self.timetable.begin_next_day()
        morning = replace(self.setup.tse, base_price=rules.base_price, phase=Start.PREOPEN)
        self.exchange = Exchange(morning, self.ledger, self.timetable)
        self.books = {venue: Book(venue, self.ledger) for venue in AWAY_VENUES}
        day = self.timetable.day
        return [*events, DayBegan(day, self.timetable.weekday(day), rules.base_price, rules.limits)]

    def _empty(self, venues: tuple[Venue, ...], cause: ExpiryCause) -> list[Event]:
        return [event for venue in venues for event in self.books[venue].empty(cause)]


def _check_settings(setup: Setup) -> None:
    if not 1 <= setup.base_price < _BASE_PRICE_BOUND:
        template = _("it must be at least 1 yen and below %(bound)s")
        raise InputError(template, "base_price", bound=f"{_BASE_PRICE_BOUND:,}")
    for place, share in (("max_distance", setup.max_distance), ("commission", setup.commission)):
        if not 0 <= share <= 1:
            raise InputError(_('give a share from 0 to 1, such as "0.03" for 3%%'), place)
    for place, price in (("high", setup.high), ("low", setup.low)):
        if price is not None and (price < 1 or to_units(price, TENTHS_PER_YEN) is None):
            raise InputError(_("a price is at least 1 yen, in steps of 0.1 yen"), place)
    if setup.low and setup.high and setup.low > setup.high:
        raise InputError(_("the day's low cannot be above its high"), "low")


def _low_and_high(setup: Setup) -> tuple[Decimal, Decimal]:
    return Decimal(setup.low or setup.base_price), Decimal(setup.high or setup.base_price)
