"""Scores as screens show them."""

from collections.abc import Collection, Mapping
from itertools import product
from typing import Final, NamedTuple

from django.utils.translation import gettext as _

from engines.simulation.messages import Scored
from engines.simulation.records import Standing
from engines.simulation.round import is_robot
from marketlab.kit.live import LiveMarket
from marketlab.rooms.models import Room, Seat
from marketlab.web.templatetags.parts import translated

LEADERS_SHOWN: Final = 8


class ScoreCard(NamedTuple):
    lines: list[tuple[str, str]]
    total: str


class Leader(NamedTuple):
    rank: int
    name: str
    total: str


def score_card(score: Scored, live: LiveMarket) -> ScoreCard:
    lines = [(str(live.score_labels[line.kind]), live.money(line.amount)) for line in score.lines]
    return ScoreCard(lines, live.money(score.total))


def leaderboards(
    room: Room,
    results: Mapping[str, Standing],
    seats: Collection[Seat],
    live: LiveMarket,
    shows_names: bool,
) -> list[tuple[str, list[Leader]]]:
    """The best of each role that students play, by title. Robots are ranked with the people."""
    names = {seat.trader: seat.nickname if shows_names else _("A student") for seat in seats}
    apart = room.ranked_apart(seats)
    boards, robots_alone = [], []
    for role, are_programs in product(room.activity.student_roles, (False, True)):
        rivals = {
            trader: Leader(rank, names.get(trader) or _("Robot"), live.money(score.total))
            for trader, (rank, _out_of, score) in results.items()
            if score.role == role.name
            and (trader in apart) == are_programs
            and (trader in names or is_robot(trader))
        }
        title = translated(role.title)
        title = _("%(role)s: programs") % {"role": title} if are_programs else title
        board = (title, list(rivals.values())[:LEADERS_SHOWN])
        if rivals.keys() & names.keys():
            boards.append(board)
        elif rivals:
            robots_alone.append(board)
    return boards or robots_alone
