"""What came of a played round, read from its journal."""

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal

from engines import routing as sor
from engines.routing import Venue
from engines.routing.play.settings import Ways, way_of
from engines.routing.venues import PTS_VENUES
from engines.simulation.messages import HOST
from engines.simulation.records import PlayedRound


@dataclass
class OrderFlow:
    """What all the customers did in one round, robots among them."""

    title: str
    ways: set[Ways] = field(default_factory=set)
    lines: dict[str, Decimal] = field(default_factory=dict)
    """The sum of everyone's score lines, by kind."""
    bought: Counter[Venue] = field(default_factory=Counter)
    sent_to_pts: int = 0
    missed: int = 0

    def per_share(self, *kinds: str) -> Decimal:
        return Decimal(sum(self.lines.get(kind, 0) for kind in kinds)) / (self.bought.total() or 1)

    def bought_on(self, *venues: Venue) -> Decimal:
        return _percentage(sum(self.bought[venue] for venue in venues), self.bought.total())

    @property
    def miss_rate(self) -> Decimal:
        return _percentage(self.missed, self.sent_to_pts)


def _percentage(part: int, whole: int) -> Decimal:
    return Decimal(100 * part) / (whole or 1)


def flow_of(played: PlayedRound) -> OrderFlow:
    flow = OrderFlow(played.plan.title)
    orders: set[tuple[int, str]] = set()
    for entry in played.entries:
        order = entry.command
        if entry.actor != HOST and isinstance(order, sor.Route | sor.Direct) and not entry.refusal:
            orders.add((entry.group, order.id))
            flow.ways.add(way_of(order))
        for event in entry.events:
            match event:
                case sor.Routed() if (entry.group, event.id) in orders:
                    flow.sent_to_pts += sum(
                        p.quantity for p in event.parts if p.venue in PTS_VENUES
                    )
                case sor.PartMissed() if (entry.group, event.id) in orders:
                    flow.missed += event.quantity if event.venue in PTS_VENUES else 0
    for trade in played.ledger.trades:
        sale = trade.event
        if isinstance(sale, sor.TseTrade | sor.AwayTrade) and (trade.group, sale.buy) in orders:
            flow.bought[sale.venue] += trade.quantity
    for score in played.scores():
        for line in score.lines:
            flow.lines[line.kind] = flow.lines.get(line.kind, 0) + line.amount
    return flow
