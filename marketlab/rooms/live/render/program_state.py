"""The state that a student's program is sent. docs/teaching/api.md fixes its form."""

import logging

import msgspec

from marketlab.rooms.live.state.classroom import Classroom
from marketlab.rooms.models import Phase, Seat

log = logging.getLogger(__name__)


def program_state(classroom: Classroom, seat: Seat) -> str:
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
