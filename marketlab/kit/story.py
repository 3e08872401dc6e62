"""Puts a moment of a timeline into words: a caption for its beat, and a log of earlier ones."""

from collections.abc import Callable
from typing import NamedTuple

from django.utils.translation import gettext as _

from engines.messages import Audience, Event, Refused, TimePassed, Traded, Wait
from marketlab.kit.timeline import AnyMoment, Turn

MAX_LOG_LINES = 80


class Line(NamedTuple):
    """A caption, or one entry of the log."""

    text: str
    why: str = ""
    kind: str = "event"
    """command, event, trade or refusal."""
    parties: tuple[str, ...] = ()
    """The ids that light up in the picture when the line is pointed at."""
    time_ms: int = 0


def caption(moment: AnyMoment, is_beat: Callable[[Event], bool]) -> Line:
    """The sentence for this beat."""
    if not moment.turns:
        sees_all = moment.viewer is Audience.REFEREE
        return Line(moment.words.opening() if sees_all else moment.words.public_opening())
    turn = moment.turns[-1]
    told = [event for event in turn.events if not isinstance(event, TimePassed)]
    beats = [event for event in told if is_beat(event) or isinstance(event, Refused)]
    if shown := beats or told or turn.events:
        return _event_line(moment, turn, shown[-1])
    if turn.is_own:
        return _command_line(moment, turn)
    return Line(_("Something happened that this party cannot see."))


def log(moment: AnyMoment) -> list[Line]:
    """The latest lines, newest first."""
    lines: list[Line] = []
    for turn in reversed(moment.turns):
        told = [event for event in turn.events if not isinstance(event, TimePassed)]
        lines += [_event_line(moment, turn, event) for event in reversed(told[-MAX_LOG_LINES:])]
        is_untold = not any(isinstance(event, moment.words.echoes) for event in told[:1])
        if is_untold and turn.is_own and type(turn.command) is not Wait:
            lines.append(_command_line(moment, turn))
        if len(lines) >= MAX_LOG_LINES:
            break
    return lines[:MAX_LOG_LINES]


def _command_line(moment: AnyMoment, turn: Turn) -> Line:
    text = moment.words.command(turn.command)
    return Line(text, "", "command", turn.command.named_ids, turn.end_ms)


def _event_line(moment: AnyMoment, turn: Turn, event: Event) -> Line:
    words = moment.words
    kinds = ((Traded, "trade"), (Refused, "refusal"), (Event, "event"))
    kind = next(name for base, name in kinds if isinstance(event, base))
    return Line(words.event(event), words.why(event), kind, event.named_ids, turn.end_ms)
