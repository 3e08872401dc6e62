"""What an instructor tells a room to do, apart from commands to its market."""

from decimal import Decimal
from typing import Annotated, Final

from django.utils.translation import gettext as _
from msgspec import Meta, field

from engines.messages import Command
from engines.simulation.round import Round
from marketlab.rooms import limits
from marketlab.rooms.live.state.classroom import Classroom
from marketlab.rooms.models import Phase, Seat
from marketlab.rooms.seating import Declined, free_nickname

SLOWEST: Final = Decimal("0.25")
FASTEST: Final = Decimal(10)


class StartRound(Command, frozen=True):
    plan: int
    """An index into the activity's rounds. Playing one again gives the same random draws."""


class OpenTrading(Command, frozen=True):
    """Cut the briefing short."""


class PauseClock(Command, frozen=True):
    pass


class RunClock(Command, frozen=True):
    pass


class SetSpeed(Command, frozen=True):
    speed: Decimal


class EndRound(Command, frozen=True):
    pass


class ShowDebrief(Command, frozen=True):
    step: Annotated[int, Meta(ge=0, le=100)] = field(default=0, name="stage")
    """Each slide takes two steps: its question, and then its answer."""


class TellClass(Command, frozen=True):
    """Shows a message on every screen. An empty one clears it."""

    text: Annotated[str, Meta(max_length=limits.MAX_MESSAGE_LENGTH)] = ""


class SetRoom(Command, frozen=True):
    """Sets those of the room's switches that are not None."""

    is_locked: bool | None = None
    shows_names: bool | None = None
    shows_hidden: bool | None = None
    allows_programs: bool | None = None
    ranks_programs_apart: bool | None = None


class ChangeSeat(Command, frozen=True):
    """Changes a seat, by its number. A field that is None is left as it is."""

    seat: int
    nickname: str | None = None
    role: str | None = None
    is_removed: bool | None = None
    revokes_token: bool = False


CLOCK_INSTRUCTIONS: Final[tuple[type[Command], ...]] = (
    StartRound,
    OpenTrading,
    PauseClock,
    RunClock,
    SetSpeed,
    EndRound,
)
"""Those that a student playing alone may give too."""
INSTRUCTIONS: Final[tuple[type[Command], ...]] = (
    *CLOCK_INSTRUCTIONS,
    ShowDebrief,
    TellClass,
    SetRoom,
    ChangeSeat,
)


def carry_out(classroom: Classroom, instruction: Command) -> str:
    """Returns anything that the instructor should be told. Raises `Declined`."""
    room = classroom.room
    match instruction:
        case ChangeSeat():
            return _change_seat(classroom, instruction)
        case StartRound(plan):
            _start(classroom, plan)
        case OpenTrading():
            running_round(classroom)
            classroom.clock_ms = max(classroom.clock_ms, 0)
        case PauseClock() | RunClock():
            running_round(classroom)
            classroom.is_paused = isinstance(instruction, PauseClock)
            if classroom.trouble:  # a latecomer's entry may have been in the batch that failed
                for seat in classroom.seats.values():
                    classroom.let_in(seat)
        case SetSpeed(speed):
            if not SLOWEST <= speed <= FASTEST:
                raise Declined(
                    _("Choose a speed from %(slowest)s to %(fastest)s.")
                    % {"slowest": SLOWEST, "fastest": FASTEST}
                )
            room.speed = float(speed)
        case EndRound():
            running_round(classroom)
            if not classroom.may_end_early:
                raise Declined(_("A graded round runs to its end. You can speed up the clock."))
            classroom.end_round()
        case ShowDebrief(step):
            if room.phase not in (Phase.RESULTS, Phase.DEBRIEF):
                raise Declined(_("The debrief needs a finished round. End one first."))
            room.phase, room.debrief_step = Phase.DEBRIEF, step
        case TellClass(text):
            room.message = text.strip()
        case SetRoom():
            for name in instruction.__struct_fields__:
                if (value := getattr(instruction, name)) is not None:
                    setattr(room, name, value)
            classroom.rank([standing.score for standing in classroom.results.values()])
    if isinstance(instruction, StartRound | RunClock | EndRound | ShowDebrief):
        classroom.trouble = None
    classroom.has_changed = True
    return ""


def running_round(classroom: Classroom) -> Round:
    if classroom.round is None:
        raise Declined(_("No round is running."))
    return classroom.round


def _start(classroom: Classroom, plan: int) -> None:
    if classroom.round is not None:
        raise Declined(_("A round is running. End it first."))
    if not 0 <= plan < len(classroom.activity.rounds):
        raise Declined(_("This activity has no such round."))
    if classroom.room.is_assigned and plan != classroom.next_plan_index:
        latest = classroom.round_row
        if not (latest and plan == latest.plan_index and classroom.may_rerun):
            raise Declined(_("In a graded game, each scored round is played once, in order."))
    most = limits.MAX_SOLO_ROUNDS_PLAYED if classroom.room.is_solo else limits.MAX_ROUNDS_PLAYED
    if classroom.round_number >= most:
        raise Declined(_("A room plays up to %(limit)s rounds. Open a new one.") % {"limit": most})
    classroom.room.shows_hidden = False  # or the new round's secrets would be on the projector
    classroom.start_round(plan)


def _change_seat(classroom: Classroom, change: ChangeSeat) -> str:
    classroom.load_new_seats()
    seat = classroom.seats.get(change.seat)
    if seat is None:
        raise Declined(_("This room has no such seat."))
    if change.role and change.role not in (role.name for role in classroom.activity.student_roles):
        raise Declined(_("Students cannot take that role in this activity."))
    if change.nickname is not None:
        others = [other.nickname for other in classroom.seats.values() if other is not seat]
        classroom.change_seat(seat, nickname=free_nickname(change.nickname, others))
    if change.revokes_token:
        classroom.change_seat(seat, token_hash="")
    if change.is_removed is not None:
        _set_removed(classroom, seat, change.is_removed)
    if change.role and change.role != seat.role:
        classroom.change_seat(seat, role=change.role)
        if classroom.round is not None:
            return _("The new role starts with the next round.")
    return ""


def _set_removed(classroom: Classroom, seat: Seat, is_removed: bool) -> None:
    classroom.change_seat(seat, is_removed=is_removed)
    if not is_removed:
        classroom.let_in(seat)
    elif classroom.round and seat.trader in classroom.round.group_of:
        classroom.hand_back(seat)
        classroom.round.withdraw(seat.trader)
