"""Reads and writes the journal of a round."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import msgspec
from django.db import connection
from django.db.models import QuerySet

from engines.simulation import journal_format
from engines.simulation.messages import HOST, Entry, Finish, Scored
from engines.simulation.records import PlayedRound
from marketlab.rooms.models import JournalEntry, Room, RoomRound

_COLUMNS = ("client_id", "group", "time_ms", "actor", "command", "events")
_SCORED = Scored.__struct_config__.tag
# Raw SQL, because in a busy room the ORM would cost more than the market does.
_INSERT = f"""
    INSERT INTO {JournalEntry._meta.db_table} (round_id, "{'", "'.join(_COLUMNS)}")
    VALUES (%s{", %s" * len(_COLUMNS)})
"""


class Row(NamedTuple):
    client_id: str
    """The id that the sender gave the command. It is empty if no client sent it."""
    entry: Entry


def append(played: RoomRound, entries: Iterable[Row]) -> None:
    rows = [
        (played.pk, client_id, group, time_ms, actor, _json(command), _json(events))
        for client_id, (group, time_ms, actor, command, events) in entries
    ]
    if rows:
        _bring_up_to_date(played)
        with connection.cursor() as cursor:
            cursor.executemany(_INSERT, rows)


def read(room: Room, played: RoomRound) -> Iterator[Row]:
    return _decoded(room, played, played.entries.all())


def read_group(room: Room, played: RoomRound, group: int) -> Iterator[Entry]:
    return (entry for _id, entry in _decoded(room, played, played.entries.filter(group=group)))


def read_instructors(room: Room, played: RoomRound) -> Iterator[Entry]:
    """What the console sent, once each. The script is the host too, but is no client."""
    rows = played.entries.filter(actor=HOST).exclude(client_id="")
    return (entry for _id, entry in _decoded(room, played, rows))


def final_scores(room: Room, played: RoomRound) -> list[Scored]:
    """Scores are alike in every market, so grades can be read even if its plug-in is gone."""
    finish = _json(Finish())
    is_current = played.journal_format == journal_format.FORMAT
    rows = played.entries.filter(**({"command": finish} if is_current else {"actor": HOST}))
    journal_format.check_readable(played.journal_format)
    scores = []
    for row in rows.values_list("command", "events").iterator():
        command, events = journal_format.upgraded(room.outline.market, played.journal_format, *row)
        if command == finish:
            scored = [each for each in msgspec.json.decode(events) if each["event"] == _SCORED]
            scores += msgspec.convert(scored, list[Scored])
    return scores


def played_round(room: Room, played: RoomRound) -> PlayedRound:
    return PlayedRound(
        room.activity, played.plan_index, [entry for _id, entry in read(room, played)]
    )


def _decoded(room: Room, played: RoomRound, rows: QuerySet[JournalEntry]) -> Iterator[Row]:
    """Raises `Unavailable`."""
    market = room.activity.market
    journal_format.check_readable(played.journal_format)
    commands, event_lists = journal_format.decoders_for(market)
    for client_id, group, time_ms, actor, *texts in rows.values_list(*_COLUMNS).iterator():
        command, events = journal_format.upgraded(market, played.journal_format, *texts)
        entry = Entry(group, time_ms, actor, commands.decode(command), event_lists.decode(events))
        yield Row(client_id, entry)


def _bring_up_to_date(played: RoomRound) -> None:
    """A round that goes on after an upgrade is rewritten first, since it has only one format."""
    if played.journal_format == journal_format.FORMAT:
        return
    market, rows = played.room.outline.market, list(played.entries.all())
    for row in rows:
        row.command, row.events = journal_format.upgraded(
            market, played.journal_format, row.command, row.events
        )
    JournalEntry.objects.bulk_update(rows, ["command", "events"], batch_size=500)
    played.journal_format = journal_format.FORMAT
    played.save(update_fields=["journal_format"])


def _json(value: object) -> str:
    return msgspec.json.encode(value).decode()
