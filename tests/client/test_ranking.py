"""Programs are ranked alike wherever a place is shown after the class."""

import csv
import io

from asgiref.sync import async_to_sync

from marketlab.debrief.reports import summary_of
from marketlab.debrief.rounds import finished_rounds
from tests.debrief.conftest import worker_tasks
from tests.debrief.playing import instructor_client, played_room

__all__ = ["worker_tasks"]


def places(room):
    """Seat 1's place, and out of how many, once the report and the export are seen to agree."""
    summary = async_to_sync(summary_of)(room, finished_rounds(room)[0], room.seats.get(number=1))
    export = instructor_client().get(f"/room/{room.code}/scores.csv").content.decode("utf-8-sig")
    row = next(row for row in csv.DictReader(io.StringIO(export)) if row["name"] == "Ann")
    assert summary.standing[:2] == (int(row["rank"]), int(row["out_of"]))
    return summary.standing[:2]


def test_a_report_read_earlier_follows_the_export_when_a_seat_becomes_a_program():
    room, _played = played_room(nicknames=("Ann", "Bo", "Cy", "Dee"))
    together = places(room)
    room.seats.filter(number=1).update(is_program=True)
    assert places(room) == (1, 1) != together
    room.ranks_programs_apart = False
    room.save()
    assert places(room) == together
