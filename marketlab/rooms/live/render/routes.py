"""Who is shown what. A subscriber is only ever sent the feeds that its route names."""

from marketlab.rooms.live.messages import FeedKey, Route, Subscriber
from marketlab.rooms.live.protocol import ClientKind, Region
from marketlab.rooms.live.state import tokens
from marketlab.rooms.live.state.classroom import Classroom

_WHOLE_ROOM = 0


def route_for(classroom: Classroom, subscriber: Subscriber) -> Route:
    """The subscriber's feeds as the room now stands. A program with a dead token has none."""
    playing = classroom.round
    group = min(subscriber.view_options.group, len(playing.games) - 1) if playing else 0
    subjects: dict[Region, int | str] = {Region.STATUS: _WHOLE_ROOM}
    if subscriber.kind is ClientKind.CONSOLE:
        subjects |= {
            Region.RUN: _WHOLE_ROOM,
            Region.LEVERS: _WHOLE_ROOM,
            Region.PEOPLE: subscriber.view_options.search,
            Region.MARKET: group,
            Region.HIDDEN: group,
        }
    elif subscriber.kind is ClientKind.PROJECTOR:
        subjects |= {Region.OVERVIEW: _WHOLE_ROOM, Region.MARKET: group}
        if classroom.room.shows_hidden:
            subjects[Region.HIDDEN] = group
    elif subscriber.kind is ClientKind.PROGRAM:
        is_admitted = tokens.is_current(classroom, subscriber)
        subjects = {Region.STATE: subscriber.seat} if is_admitted else {}
    elif seat := classroom.seat_numbered(subscriber.seat):
        if classroom.room.allows_programs and not seat.is_removed:
            subjects[Region.PROGRAM] = seat.number
        subjects[Region.BRIEF] = seat.number
        if classroom.room.is_solo:
            subjects[Region.RUN] = _WHOLE_ROOM
        if playing and not seat.is_removed and seat.trader in playing.group_of:
            subjects |= {
                Region.CONTROLS: seat.number,
                Region.OWN: seat.number,
                Region.MARKET: playing.group_of[seat.trader],
            }
            if classroom.activity.shows_place:
                subjects[Region.PLACE] = seat.number
    return {
        region: FeedKey(region, subject, subscriber.language)
        for region, subject in subjects.items()
    }
