"""The time of day, the venues' hours, and the count of business days."""

import re
from bisect import bisect_right
from typing import Final

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.prices import MS_PER_SECOND
from engines.routing.commands import Setup, Weekday
from engines.routing.events import Session, Settlement
from engines.routing.venues import NIGHT_VENUE, Venue


def _at(hour: int, minute: int, second: int = 0) -> int:
    return ((hour * 60 + minute) * 60 + second) * MS_PER_SECOND


ROUTER_HOURS: Final = ((_at(9, 0), _at(11, 30)), (_at(12, 30), _at(15, 25)))
_DAY_HOURS: Final = (_at(8, 20), _at(16, 0))
_NIGHT_HOURS: Final = (_at(17, 0), _at(23, 59))
_SESSION_ENDS: Final = (*_DAY_HOURS, *_NIGHT_HOURS)
_SESSIONS: Final = tuple(Session)
_WEEK: Final = tuple(Weekday)
_TIME = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?", re.ASCII)


def read_time(text: str) -> int | None:
    """Milliseconds from midnight, or None if this is no time of day."""
    found = _TIME.fullmatch(text.strip())
    return _at(*map(int, found.groups("0"))) if found else None


def hours_of(venue: Venue) -> tuple[tuple[int, int], ...]:
    if venue is Venue.R_CROSS:
        return ROUTER_HOURS
    return (_DAY_HOURS, _NIGHT_HOURS) if venue is NIGHT_VENUE else (_DAY_HOURS,)


class Timetable:
    """Until a time of day is set there is none, and the PTS venues' day session never ends."""

    def __init__(self, setup: Setup) -> None:
        self.now_ms = 0
        self.day = 1
        self._first_weekday = setup.weekday
        self._midnight_ms: int | None = None
        if setup.time is not None:
            start_ms = read_time(setup.time)
            if start_ms is None:
                raise InputError(_('write a time of day such as "9:30" or "17:00"'), "time")
            self.set_time(start_ms)
        self.session = self.session_due

    @property
    def time_of_day_ms(self) -> int | None:
        """Stops just short of midnight: only `begin_next_day` starts another day."""
        if self._midnight_ms is None:
            return None
        return min(self.now_ms - self._midnight_ms, _at(24, 0) - 1)

    @property
    def session_due(self) -> Session:
        time_ms = self.time_of_day_ms
        return Session.DAY if time_ms is None else _SESSIONS[bisect_right(_SESSION_ENDS, time_ms)]

    @property
    def session_ends_ms(self) -> int | None:
        if self._midnight_ms is None or self.session is Session.OVER:
            return None
        return self._midnight_ms + _SESSION_ENDS[_SESSIONS.index(self.session)]

    def set_time(self, time_of_day_ms: int) -> None:
        self._midnight_ms = self.now_ms - time_of_day_ms

    def begin_next_day(self) -> None:
        self.day += 1
        self.session = Session.DAY
        if self._midnight_ms is not None:
            self.set_time(_DAY_HOURS[0])

    def weekday(self, day: int) -> Weekday | None:
        if self._first_weekday is None:
            return None
        return _WEEK[(_WEEK.index(self._first_weekday) + day - 1) % len(_WEEK)]

    def settlement(self, venue: Venue) -> Settlement:
        """The third business day counting today, or at night the fourth."""
        night = venue is NIGHT_VENUE and self.session is Session.NIGHT
        day = self.day + (3 if night else 2)
        return Settlement(self.day, day, night, self.weekday(day))
