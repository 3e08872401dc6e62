"""The tokens that let a student's own program connect to their seat."""

import hashlib
import secrets
from typing import Final

from django.utils.translation import gettext as _

from engines.messages import Command
from marketlab.rooms.live.messages import Subscriber
from marketlab.rooms.live.protocol import Answer
from marketlab.rooms.live.state.classroom import Classroom
from marketlab.rooms.models import Seat
from marketlab.rooms.seating import Declined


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


def is_current(classroom: Classroom, program: Subscriber) -> bool:
    """Whether the token that a program connected with would still admit it."""
    seat = classroom.seat_numbered(program.seat)
    return bool(seat and classroom.room.allows_programs and seat.token_hash == program.token_hash)
