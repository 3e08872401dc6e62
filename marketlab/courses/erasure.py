"""Deletes a student's or a course's data, and not only the rows that point at it."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

from django.db import transaction
from django.db.models import Exists, F, OuterRef

from marketlab.courses import attendance, membership, remnants, solo_games
from marketlab.courses.models import Assignment, Course, Kind, Member, SoloGame
from marketlab.databases import queued_transaction
from marketlab.lessons.models import Attempt, Learner
from marketlab.rooms.models import Room, Seat, new_recovery_code
from marketlab.rooms.seating import delete_rooms

PAUSE_SECONDS: Final = 0.02


def erase_member(member: Member) -> None:
    with _leaving_no_trace():
        membership.lock_places(member.course)
        attendance.match_seats(member.course, [member])
        for seat in Seat.objects.filter(attendance__member=member):
            # An open room has the nickname in memory: this makes it load again.
            Room.objects.filter(pk=seat.room_id).update(epoch=F("epoch") + 1)
            # Classmates traded with this seat, so its orders stay, under a number alone.
            seat.nickname, seat.visitor, seat.token_hash = f"#{seat.number}", "", ""
            seat.recovery_code, seat.is_removed = new_recovery_code(), True
            seat.save()
        _erase_members(member.course, list(Member.objects.filter(pk=member.pk)))


def erase_course(course: Course) -> None:
    # SQLite has one writer, so a term's journals go a room at a time, with live orders between.
    for room_id in list(Room.objects.filter(meeting__course=course).values_list("pk", flat=True)):
        with queued_transaction():
            delete_rooms(Room.objects.filter(pk=room_id))
        time.sleep(PAUSE_SECONDS)
    with _leaving_no_trace():
        membership.lock_places(course)
        delete_rooms(Room.objects.filter(meeting__course=course))
        _erase_members(course, list(course.members.all()))
        for assignment in course.assignments.all():
            remove_assignment(assignment)
        course.delete()


@transaction.atomic
def remove_assignment(assignment: Assignment) -> None:
    """Students keep their progress in a lesson. Work on a practice set is deleted with the set."""
    if assignment.kind == Kind.PRACTICE:
        Attempt.objects.filter(lesson=assignment.series).delete()
    solo_games.delete(assignment.solo_games.all())
    assignment.delete()


def _erase_members(course: Course, members: list[Member]) -> None:
    learner_ids = [member.learner_id for member in members if member.learner_id]
    solo_games.delete(SoloGame.objects.filter(member__in=[member.pk for member in members]))
    Member.objects.filter(pk__in=[member.pk for member in members]).delete()
    counted_elsewhere = Assignment.objects.filter(
        series=OuterRef("lesson"), course__members__learner=OuterRef("learner")
    )
    work = Attempt.objects.filter(
        learner__in=learner_ids, lesson__in=course.assignments.values("series")
    )
    work.exclude(Exists(counted_elsewhere)).delete()
    membership.let_go(learner_ids)
    Learner.objects.filter(pk__in=learner_ids, memberships=None, attempts=None).delete()


@contextmanager
def _leaving_no_trace() -> Iterator[None]:
    with transaction.atomic():
        yield
        transaction.on_commit(remnants.note_erasure)
