"""A room's finished rounds."""

from collections import defaultdict
from typing import NamedTuple

from django.utils.translation import gettext as _

from engines.simulation.game import AnyGame
from engines.simulation.registry import game_for
from engines.simulation.round import Round
from marketlab.rooms.models import Room, RoomRound
from marketlab.web.templatetags.parts import translated


class FinishedRound(NamedTuple):
    """A round as a debrief lists it."""

    row: RoomRound
    title: str
    counts: bool
    """Whether its scores count: it is the latest run of its round, and is not practice."""


def finished_rounds(room: Room) -> list[FinishedRound]:
    rows = list(room.rounds.filter(is_finished=True))
    runs = defaultdict(list)
    for row in rows:
        runs[row.plan_index].append(row)
    found = []
    for row in rows:
        plan, same = room.outline.rounds[row.plan_index], runs[row.plan_index]
        title = translated(plan.title)
        if len(same) > 1:
            title = _("%(title)s (run %(run)s)") % {"title": title, "run": same.index(row) + 1}
        found.append(FinishedRound(row, title, row is same[-1] and not plan.practice))
    return found


def fresh_game(room: Room, row: RoomRound) -> AnyGame:
    """The round's game before its first command, for its market's set-up."""
    unplayed = Round(room.activity, row.plan_index, room.seed)
    settings = room.activity.settings_for(row.plan_index)
    length_ms = unplayed.plan.seconds * 1000
    return game_for(room.activity.market).create(settings, unplayed.seed, length_ms)
