"""Seats played by students' own programs: their tokens, and the state that they are sent.

A program is one more connection to its seat. docs/teaching/api.md is the promise that this keeps.
"""

import hashlib
import logging
import secrets
from typing import Final

import msgspec
from django.utils.translation import gettext as _

from engines.messages import Command
from marketlab.rooms.live.classroom import Classroom
from marketlab.rooms.live.protocol import Answer, Member
from marketlab.rooms.models import Phase, Seat
from marketlab.rooms.seating import Declined

log = logging.getLogger(__name__)


class IssueToken(Command, frozen=True):
    """Replaces the seat's token, if it has one."""


class RevokeToken(Command, frozen=True):
    pass


TOKEN_COMMANDS: Final[tuple[type[Command], ...]] = (IssueToken, RevokeToken)


def token_hash(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def change_token(classroom: Classroom, seat: Seat, client_id: str, command: Command) -> Answer:
    if isinstance(command, RevokeToken):
        classroom.change_seat(seat, token_hash="")
        return Answer(client_id, True, _("The token no longer works."))
    if not classroom.room.allows_programs:
        raise Declined(_("Your instructor has not allowed programs in this room."))
    token = f"ml_{secrets.token_urlsafe(24)}"
    classroom.change_seat(seat, token_hash=token_hash(token))
    return Answer(client_id, True, _("Copy your token now. It is shown only once."), token=token)


def is_welcome(classroom: Classroom, program: Member) -> bool:
    seat = classroom.seat_numbered(program.seat)
    return bool(seat and classroom.room.allows_programs and seat.token_hash == program.token_hash)


def state_of(classroom: Classroom, seat: Seat) -> str:
    """What the seat may know, as one line of JSON."""
    result = None
    if standing := classroom.results.get(seat.trader):
        result = standing._asdict() | {"total": standing.score.total}
    state = {
        "market": classroom.activity.market,
        "activity": classroom.activity.name,
        "phase": "removed" if seat.is_removed else _phase(classroom),
        "view": _view(classroom, seat),
        "result": result,
    }
    return msgspec.json.encode(state).decode()


def _view(classroom: Classroom, seat: Seat) -> dict[str, object] | None:
    playing = classroom.round
    if playing is None or seat.is_removed or seat.trader not in playing.group_of:
        return None
    try:
        seen = playing.game_of(seat.trader).seat_view(seat.trader)
    except Exception:  # as on a screen, a view that cannot be made must not stop the trading
        log.exception("Room %s could not make the view of %s", classroom.room, seat.trader)
        return None
    return msgspec.structs.asdict(seen) | {"settings": msgspec.structs.asdict(seen.settings)}


def _phase(classroom: Classroom) -> str:
    if classroom.room.phase != Phase.ROUND:
        return str(classroom.room.phase)
    return "paused" if classroom.is_paused else "briefing" if classroom.is_briefing else "trading"
