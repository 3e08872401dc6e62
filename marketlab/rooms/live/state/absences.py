"""Decides when a robot stands in for an absent student, and when it hands back."""

from collections.abc import Callable, Iterable
from typing import Final

from marketlab.rooms.live.messages import Subscriber
from marketlab.rooms.live.state.classroom import Classroom
from marketlab.rooms.models import Seat

CHECK_SECONDS: Final = 1.0


class Absences:
    """How long each seat has had no connection, be it a browser's or a program's.

    Who is stood in for is in the round's journal. This is not, so after a restart everyone has the
    whole wait again in which to reconnect.
    """

    def __init__(self, seconds: Callable[[], float]) -> None:
        self._seconds = seconds
        self._checked_at = float("-inf")
        self._away_since: dict[int, float] = {}

    def note_present(self, classroom: Classroom, seat: Seat) -> None:
        self._away_since.pop(seat.number, None)
        classroom.hand_back(seat)

    def check(self, classroom: Classroom, subscribers: Iterable[Subscriber]) -> None:
        wait, now = classroom.activity.stand_in_seconds, self._seconds()
        if not wait or classroom.room.is_solo or now - self._checked_at < CHECK_SECONDS:
            return
        self._checked_at = now
        connected = {subscriber.seat for subscriber in subscribers}
        is_trading = classroom.rate and not classroom.is_briefing
        for seat in classroom.seats.values():
            if seat.number in connected:
                # Its arrival has done this already, unless that batch failed to commit.
                self.note_present(classroom, seat)
            elif now - self._away_since.setdefault(seat.number, now) >= wait and is_trading:
                classroom.stand_in(seat)
