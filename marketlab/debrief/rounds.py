"""A room's finished rounds, and the trades and values that one of them recorded."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from engines.simulation.game import AnyGame
from engines.simulation.messages import Announced, Booked, Briefed, Entry, Scored, ValueMoved
from engines.simulation.registry import game_for
from engines.simulation.round import Round
from marketlab.debrief.charts import Point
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


class ValuedTrade(NamedTuple):
    """A trade, with the true value of a share at that moment."""

    group: int
    time_ms: int
    trade: Booked
    value: Decimal


class Tally:
    """The trades, true values, briefs and scores of a round, from one pass over its journal."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self.trades: list[ValuedTrade] = []
        self.values: defaultdict[int, list[Point]] = defaultdict(list)
        """By group, each change in the true value."""
        self.briefs: dict[str, tuple[int, Briefed]] = {}
        """Each trader's group and brief."""
        self.scores: list[Scored] = []
        self.news_ms: set[int] = set()
        self.end_ms = 0
        for group, time_ms, _actor, _command, events in entries:
            self.end_ms = max(self.end_ms, time_ms)
            for event in events:
                if isinstance(event, Booked):
                    path = self.values[group]
                    value = path[-1][1] if path else event.price
                    self.trades.append(ValuedTrade(group, time_ms, event, value))
                elif isinstance(event, ValueMoved):
                    self.values[group].append((time_ms, event.value))
                elif isinstance(event, Briefed):
                    self.briefs[event.trader] = group, event
                elif isinstance(event, Scored):
                    self.scores.append(event)
                elif isinstance(event, Announced):
                    self.news_ms.add(time_ms)

    def closing_value(self, group: int) -> Decimal:
        return self.values[group][-1][1]


def shares_in(trades: Sequence[ValuedTrade]) -> int:
    return sum(each.trade.quantity for each in trades)
