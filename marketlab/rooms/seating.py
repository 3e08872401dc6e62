"""Opening rooms, and taking and finding seats in them."""

from collections.abc import Iterable
from datetime import timedelta

from django.contrib.auth.models import AbstractBaseUser, AnonymousUser
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from engines.simulation.activity import Activity, Level, write_activity
from marketlab.accounts.models import Instructor
from marketlab.databases import queued_transaction, take_turns
from marketlab.rooms import limits
from marketlab.rooms.models import CODE_LENGTH, Phase, Room, Seat
from marketlab.web.codes import new_code
from marketlab.web.names import is_blank, likenesses, tidy_text

_NEW_ROOM = "a new room"


class Declined(Exception):
    """Something that a room will not do. The message says why, for the person who asked."""

    reason = "declined"
    """The name by which a program can tell this refusal from others."""


@transaction.atomic
def open_room(activity: Activity, instructor: Instructor | None) -> Room:
    take_turns(_NEW_ROOM)
    if instructor is None:
        _make_space_for_solo_room()
    elif Room.objects.filter(instructor=instructor).count() >= limits.MAX_ROOMS_PER_INSTRUCTOR:
        raise Declined(
            _("You have %(limit)s rooms, which is the limit. Delete one first.")
            % {"limit": limits.MAX_ROOMS_PER_INSTRUCTOR}
        )
    return _create_room(activity, instructor=instructor)


@transaction.atomic
def open_solo_room(
    activity: Activity,
    visitor: str,
    role: str,
    level: Level = Level.NORMAL,
    *,
    is_assigned: bool = False,
) -> Room:
    """A room with one seat. An unknown role is dealt as in a class.

    Whoever opens an assigned room must limit how many there are.
    """
    take_turns(_NEW_ROOM)
    if is_assigned:
        _delete_expired_solo_rooms()
    else:
        theirs = _anonymous_rooms().filter(seats__visitor=visitor).order_by("-pk")
        delete_rooms(theirs[limits.SOLO_ROOMS_PER_VISITOR - 1 :])
        _make_space_for_solo_room()
    room = _create_room(
        activity.at_level(level),
        level=level.value if activity.has_levels else "",
        is_assigned=is_assigned,
    )
    role = role if role in (each.name for each in activity.student_roles) else ""
    room.seats.create(number=1, visitor=visitor, nickname=_("You"), role=role)
    return room


def _create_room(activity: Activity, **fields: object) -> Room:
    while Room.objects.filter(code=(code := new_code(CODE_LENGTH))).exists():
        pass
    return Room.objects.create(code=code, activity_file=write_activity(activity).decode(), **fields)


def _anonymous_rooms() -> QuerySet[Room]:
    return Room.objects.filter(instructor=None, is_assigned=False)


def _delete_expired_solo_rooms() -> None:
    for rooms, life in (
        (_anonymous_rooms(), timedelta(hours=limits.SOLO_ROOM_LIFE_HOURS)),
        (Room.objects.filter(is_assigned=True), timedelta(days=limits.ASSIGNED_ROOM_LIFE_DAYS)),
    ):
        delete_rooms(rooms.filter(created__lt=timezone.now() - life))


def _make_space_for_solo_room() -> None:
    _delete_expired_solo_rooms()
    rooms = _anonymous_rooms()
    # Rooms that were never played go first, so a flood of new ones displaces only itself.
    if rooms.count() >= limits.MAX_SOLO_ROOMS:
        delete_rooms(rooms.filter(rounds=None).order_by("pk")[:1])
    if rooms.count() >= limits.MAX_SOLO_ROOMS:
        raise Declined(_("Too many people have played alone today. Try again later."))


@transaction.atomic
def delete_rooms(rooms: QuerySet[Room]) -> None:
    """Locks the rooms first, or a class still trading could add rows to a deleted room."""
    chosen = Room.objects.filter(pk__in=list(rooms.values_list("pk", flat=True)))
    list(chosen.select_for_update().order_by("pk").values_list("pk"))
    chosen.delete()


def _locked(room: Room) -> Room:
    try:
        return Room.objects.select_for_update().get(pk=room.pk)
    except Room.DoesNotExist:
        raise Declined(_("This room has just been deleted.")) from None


@queued_transaction()
def take_seat(room: Room, visitor: str, nickname: str) -> Seat:
    """A visitor's seat, new if they have none. A test student has no visitor."""
    room = _locked(room)
    if visitor and (seat := room.seats.filter(visitor=visitor).first()):
        return seat
    if visitor and room.phase == Phase.DEBRIEF:
        raise Declined(_("This class has finished trading, so it takes no new students."))
    if visitor and room.is_locked:
        raise Declined(_("This room is locked. Ask your instructor to unlock it."))
    taken = dict(room.seats.order_by().values_list("number", "nickname"))
    if len(taken) >= limits.MAX_SEATS:
        raise Declined(
            _("This room is full: it has %(limit)s seats.") % {"limit": limits.MAX_SEATS}
        )
    return room.seats.create(
        number=max(taken, default=0) + 1,
        visitor=visitor,
        nickname=free_nickname(nickname, taken.values()),
    )


def free_nickname(typed: str, taken: Iterable[str]) -> str:
    """The nickname, tidied. Raises `Declined`."""
    nickname = tidy_text(typed, "NFKC")
    if is_blank(nickname) or len(nickname) > limits.MAX_NICKNAME_LENGTH:
        raise Declined(
            _("Type a nickname of 1 to %(limit)s characters.")
            % {"limit": limits.MAX_NICKNAME_LENGTH}
        )
    looks = likenesses(nickname)
    if alike := next((each for each in taken if not looks.isdisjoint(likenesses(each))), None):
        raise Declined(
            _(
                "Someone here is already called %(nickname)s. Choose another nickname, or, if that "
                "is you, get your seat back with its recovery code."
            )
            % {"nickname": alike}
        )
    return nickname


@transaction.atomic
def recover_seat(room: Room, visitor: str, recovery_code: str) -> str:
    """Returns the visitor who had the seat until now."""
    seat = _locked(room).seats.filter(recovery_code=recovery_code).first()
    if seat is None:
        raise Declined(
            _("No seat in this room has that recovery code. Your instructor can see it.")
        )
    room.seats.filter(visitor=visitor).update(visitor="")
    room.seats.filter(pk=seat.pk).update(visitor=visitor)
    return seat.visitor


def teaches(user: AbstractBaseUser | AnonymousUser, room: Room) -> bool:
    return user.is_authenticated and room.instructor_id == user.pk


def seat_of(
    room: Room, user: AbstractBaseUser | AnonymousUser, visitor: str | None, test_seat: str = ""
) -> Seat | None:
    """The visitor's seat, or the test student that the room's instructor names."""
    if test_seat.isdecimal() and len(test_seat) < 6 and teaches(user, room):
        return room.seats.filter(number=int(test_seat), visitor="").first()
    return room.seats.filter(visitor=visitor).first() if visitor else None
