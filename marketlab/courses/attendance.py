"""Rooms opened from a course, and how its members took part in them."""

from collections import defaultdict
from typing import NamedTuple

import msgspec
from django.db import transaction

from engines.simulation.activity import Ranking, read_activity, read_outline
from engines.simulation.records import shared_points, standings
from engines.simulation.rehearsal import student
from marketlab.courses.models import Assignment, Attendance, Course, Meeting, Member
from marketlab.debrief.models import Digest
from marketlab.debrief.rounds import finished_rounds
from marketlab.kit.registry import live_market
from marketlab.rooms import journal, seating
from marketlab.rooms.models import Room, RoomRound, Seat


class Turnout(NamedTuple):
    """How one member took part in one room."""

    rounds: int
    ranks: list[float]
    """For each round that they took part in: from 0 for the last in their role to 1 for first."""


@transaction.atomic
def open_meeting(assignment: Assignment, *, is_another: bool) -> Room:
    """Its open room, unless another is asked for, so that a double click cannot split a class."""
    live_market(read_outline(assignment.activity_file).market)  # names the plug-in if it is missing
    course = assignment.course
    course.lock()
    if not is_another and assignment.open_room:
        return assignment.open_room
    room = seating.open_room(read_activity(assignment.activity_file), course.owner)
    Meeting.objects.create(course=course, assignment=assignment, room=room)
    return room


def note_seat(instance: Seat, created: bool, **_signal: object) -> None:
    if created and instance.visitor:
        member = Member.objects.filter(
            course__meetings__room=instance.room_id, learner__devices__visitor=instance.visitor
        ).first()
        if member:
            Attendance.objects.get_or_create(seat=instance, defaults={"member": member})


def match_seats(course: Course, members: list[Member]) -> None:
    """Credit the seats of those who joined the course after they sat down."""
    known = course.members.filter(pk__in=[m.pk for m in members], learner__devices__isnull=False)
    owners = dict(known.values_list("learner__devices__visitor", "pk"))
    loose = Seat.objects.filter(room__meeting__course=course, attendance=None)
    Attendance.objects.bulk_create(
        (
            Attendance(seat_id=seat, member_id=owners[visitor])
            for seat, visitor in loose.values_list("pk", "visitor")
            if visitor in owners
        ),
        ignore_conflicts=True,
    )


def turnouts(assignment: Assignment, members: list[Member]) -> tuple[int, dict[int, list[Turnout]]]:
    """The most rounds that any of its rooms has scored, and each member's turnout in each room.

    Raises `Unavailable` if a newer version wrote the journal of a round that counts.
    """
    most, found = 0, defaultdict(list)
    for room in Room.objects.filter(meeting__assignment=assignment):
        rounds = [_ranks(room, each.row) for each in finished_rounds(room) if each.counts]
        if not rounds:
            continue
        most = max(most, len(rounds))
        traders = defaultdict(list)
        seats = Attendance.objects.filter(seat__room=room, member__in=[m.pk for m in members])
        for member, number in seats.values_list("member", "seat__number"):
            traders[member].append(student(number))
        for member, theirs in traders.items():
            played = ([ranks[each] for each in theirs if each in ranks] for ranks in rounds)
            # With two seats the lower rank counts, so losing money to oneself gains nothing.
            found[member].append(Turnout(len(rounds), [min(each) for each in played if each]))
    return most, found


def participants(room: Room, played: RoomRound) -> dict[str, float]:
    """Those who gave a command themselves, with their ranks from 0 for last to 1 for first."""
    scores, apart = journal.final_scores(room, played), room.ranked_apart(room.seats.all())
    # With no scores to say who was absent, a stand-in's commands are known by having no client.
    entries = played.entries.all() if scores else played.entries.exclude(client_id="")
    actors = set(entries.order_by().values_list("actor", flat=True).distinct())
    actors -= {score.trader for score in scores if score.is_absent}
    if room.outline.ranking is Ranking.PLACES:
        ranks = shared_points(scores, apart)
    else:
        ranks = {trader: each.points for trader, each in standings(scores, apart).items()}
    return {trader: ranks.get(trader, 0.0) for trader in actors}


def _ranks(room: Room, played: RoomRound) -> dict[str, float]:
    """The rank of each trader who sent a command. It is stored, since a journal can be long."""
    key = f"taking-part/{played.number}"
    if stored := Digest.objects.filter(room=room, key=key).first():
        return msgspec.json.decode(stored.content, type=dict[str, float])
    ranks = participants(room, played)
    content = msgspec.json.encode(ranks).decode()
    Digest.objects.get_or_create(room=room, key=key, defaults={"content": content})
    return ranks
