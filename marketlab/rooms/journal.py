"""Reads and writes the journal of a round."""

from collections.abc import Iterable, Iterator

import msgspec
from django.db import connection
from django.db.models import QuerySet

from engines.simulation.messages import Entry, Finish, Scored
from engines.simulation.records import PlayedRound
from engines.simulation.registry import decoders_for
from marketlab.rooms.models import JournalEntry, Room, RoomRound

_COLUMNS = ("client_id", "group", "time_ms", "actor", "command", "events")
# Written out, because in a busy room the ORM would cost more than the market does.
_INSERT = f"""
    INSERT INTO {JournalEntry._meta.db_table} (round_id, "{'", "'.join(_COLUMNS)}")
    VALUES (%s{", %s" * len(_COLUMNS)})
"""


def append(played: RoomRound, entries: Iterable[tuple[str, Entry]]) -> None:
    """Store entries, each with the id that its sender gave it."""
    rows = [
        (played.pk, client_id, group, time_ms, actor, _json(command), _json(events))
        for client_id, (group, time_ms, actor, command, events) in entries
    ]
    if rows:
        with connection.cursor() as cursor:
            cursor.executemany(_INSERT, rows)


def read(room: Room, played: RoomRound) -> Iterator[tuple[str, Entry]]:
    return _decoded(room, played.entries.all())


def read_group(room: Room, played: RoomRound, group: int) -> Iterator[Entry]:
    return (entry for _id, entry in _decoded(room, played.entries.filter(group=group)))


def final_scores(room: Room, played: RoomRound) -> list[Scored]:
    rows = _decoded(room, played.entries.filter(command=_json(Finish())))
    return [event for _id, entry in rows for event in entry.events if isinstance(event, Scored)]


def played_round(room: Room, played: RoomRound) -> PlayedRound:
    return PlayedRound(
        room.activity, played.plan_index, [entry for _id, entry in read(room, played)]
    )


def _decoded(room: Room, rows: QuerySet[JournalEntry]) -> Iterator[tuple[str, Entry]]:
    commands, event_lists = decoders_for(room.activity.market)
    for client_id, group, time_ms, actor, command, events in rows.values_list(*_COLUMNS).iterator():
        entry = Entry(group, time_ms, actor, commands.decode(command), event_lists.decode(events))
        yield client_id, entry


def _json(value: object) -> str:
    return msgspec.json.encode(value).decode()
