"""Scores as screens show them."""

from collections.abc import Iterable, Mapping
from typing import Final, NamedTuple

from django.utils.translation import gettext as _

from engines.simulation.activity import Activity, Role
from engines.simulation.messages import Scored
from engines.simulation.records import Standing
from engines.simulation.round import is_robot
from marketlab.markets.live import LiveMarket
from marketlab.rooms.models import Seat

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
    activity: Activity,
    results: Mapping[str, Standing],
    seats: Iterable[Seat],
    live: LiveMarket,
    shows_names: bool,
) -> list[tuple[Role, list[Leader]]]:
    """The best of each role that students play. Robots in that role are ranked with them."""
    names = {seat.trader: seat.nickname if shows_names else _("A student") for seat in seats}
    boards = []
    for role in activity.student_roles:
        leaders = [
            Leader(rank, names.get(trader) or _("Robot"), live.money(score.total))
            for trader, (rank, _out_of, score) in results.items()
            if score.role == role.name and (trader in names or is_robot(trader))
        ]
        if leaders:
            boards.append((role, leaders[:LEADERS_SHOWN]))
    played = {results[trader].score.role for trader in names.keys() & results.keys()}
    return [board for board in boards if board[0].name in played] or boards
