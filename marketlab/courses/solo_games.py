"""Games that a course's members play alone against robots, and the results that are kept."""

from collections import defaultdict
from datetime import datetime
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from engines.simulation.activity import Level, read_activity
from marketlab.courses import attendance
from marketlab.courses.limits import MAX_SOLO_GAMES
from marketlab.courses.models import Assignment, Member, SoloGame, SoloRound
from marketlab.rooms import seating
from marketlab.rooms.limits import MAX_SOLO_ROUNDS_PLAYED
from marketlab.rooms.models import Room, RoomRound


class RoundResult(NamedTuple):
    """A scored round that the student took part in."""

    when: datetime
    rank: float
    """From 0 for the last in their role to 1 for the first."""


@transaction.atomic
def room_for(assignment: Assignment, member: Member, visitor: str) -> Room:
    """The member's unfinished game, or else a new one. Raises `Declined` and `InputError`."""
    if assignment.why_unavailable:
        raise seating.Declined(assignment.why_unavailable)
    member.course.lock()  # so that a double tap starts one game
    games = member.solo_games.filter(assignment=assignment)
    room = Room.objects.filter(solo_game__in=games).first()
    if room and not _is_over(room):
        room.seats.update(visitor=visitor)  # they may have moved to another device
        return room
    # Each member has one room an assignment, which is what bounds the number of assigned rooms.
    seating.delete_rooms(Room.objects.filter(solo_game__in=games))
    games.filter(rounds=None).delete()
    if games.count() >= MAX_SOLO_GAMES:
        raise seating.Declined(
            _("You have played this game %(limit)s times, which is the limit. Your best counts.")
            % {"limit": MAX_SOLO_GAMES}
        )
    activity, chosen = read_activity(assignment.activity_file), assignment.problems
    room = seating.open_solo_room(
        activity, visitor, chosen["role"], Level(chosen["level"] or Level.NORMAL), is_assigned=True
    )
    SoloGame.objects.create(assignment=assignment, member=member, room=room)
    return room


def unfinished(member: Member) -> set[int]:
    """The ids of the assignments in which the member has a game to carry on with."""
    games = member.solo_games.exclude(room=None).select_related("room")
    return {game.assignment_id for game in games if game.room and not _is_over(game.room)}


def _is_over(room: Room) -> bool:
    latest = room.rounds.last()
    if latest is None or not latest.is_finished:
        return False
    is_last = latest.plan_index == len(room.outline.rounds) - 1
    return is_last or latest.number >= MAX_SOLO_ROUNDS_PLAYED


def note_round(room: Room, played: RoomRound, **_signal: object) -> None:
    """Copies a result out of its room as the round ends, since the room will be deleted."""
    game = SoloGame.objects.filter(room=room).first()
    rank = attendance.participants(room, played).get(room.seats.get().trader)
    if game and rank is not None:
        game.rounds.get_or_create(
            plan_index=played.plan_index, defaults={"rank": rank, "finished": timezone.now()}
        )


def results(assignment: Assignment, members: list[Member]) -> dict[int, list[list[RoundResult]]]:
    """By member, the rounds of each of their games."""
    rows = SoloRound.objects.filter(
        game__assignment=assignment, game__member__in=[each.pk for each in members]
    ).values_list("game__member", "game", "finished", "rank")
    games: defaultdict[int, defaultdict[int, list[RoundResult]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for member, game, when, rank in rows:
        games[member][game].append(RoundResult(when, rank))
    return {member: list(theirs.values()) for member, theirs in games.items()}


@transaction.atomic
def delete(games: QuerySet[SoloGame]) -> None:
    """With their rooms, which would otherwise stay until they expire."""
    seating.delete_rooms(Room.objects.filter(solo_game__in=games))
    games.delete()
