"""Each customer's moves in a played round with turns, beside what the other ways offered."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Final, NamedTuple

from engines import routing as sor
from engines.routing import Venue
from engines.routing.play import offers
from engines.routing.play.dealers import DEALER
from engines.routing.play.messages import ClientOrderClosed, TurnBegan
from engines.routing.play.offers import Estimate
from engines.routing.play.settings import Settings, Ways, way_of
from engines.routing.venues import PTS_VENUES
from engines.simulation import messages as m
from engines.simulation.records import PlayedRound

_LEVERS: Final = (sor.Outage, sor.Restore, sor.Delay, sor.Halt, sor.Resume, sor.Rest, sor.Route)


@dataclass
class PlayedTurn:
    time_ms: int
    began: TurnBegan
    settings: Settings
    is_first: bool
    """Of its client's order."""
    is_normal: bool
    """If the instructor changed the market, its offers no longer tell what a way would earn."""

    @property
    def benchmark(self) -> Decimal:
        return offers.benchmark_of(self.began.offers) or Decimal(0)

    def estimate(self, way: Ways, shares: int, venue: Venue | None = None) -> Estimate:
        return offers.estimate(self.began.offers, way, venue, shares, self.settings)

    def has_bargains(self, shares: int) -> bool:
        """Whether the private markets showed most of an order at savings above the commission."""
        limit = self.benchmark * (1 - self.settings.commission)
        cheap = (o for o in self.began.offers if o.venue in PTS_VENUES and o.price < limit)
        return 2 * sum(offer.quantity for offer in cheap) > shares

    def best_way(self, shares: int) -> Estimate | None:
        """The way to buy all these shares that looked best on the phone, and its true result."""
        known = offers.as_expected(self.began.offers, self.settings)
        whole = [e for e in offers.estimates(known, shares, self.settings) if e.shares == shares]
        best = max(whole, key=lambda each: each.gain, default=None)
        return self.estimate(best.way, shares, best.venue) if best else None


@dataclass
class Move:
    """What a customer did in one turn. With no `way`, they let a client's order run out."""

    trader: str
    turn: PlayedTurn
    time_ms: int
    way: Ways | None = None
    venue: Venue | None = None
    bought: int = 0
    gain: Decimal = Decimal(0)
    """Against the benchmark, after commission."""
    unbought: int = 0

    @property
    def result(self) -> Decimal:
        return self.gain - self.unbought * self.turn.settings.unfinished_yen

    @property
    def alternative(self) -> Estimate | None:
        """For the shares that it bought and those that it was charged for."""
        shares = self.bought + self.unbought
        return self.turn.best_way(shares) if shares and self.turn.is_normal else None


def moves_of(played: PlayedRound) -> list[Move]:
    """Robots' moves are included, and stand-ins' are not."""
    settings = played.settings
    assert isinstance(settings, Settings)
    if not settings.turn_seconds:
        return []
    reader = _Reader(settings)
    for entry in played.entries:
        reader.note(entry)
    for trade in played.ledger.trades:
        if move := reader.orders.get((trade.group, trade.event.buy)):
            move.bought += trade.quantity
            move.gain += (move.turn.benchmark - trade.price) * trade.quantity
    for key, commission in reader.commissions.items():
        reader.orders[key].gain -= commission
    return list(reader.moves.values())


@dataclass
class _Reader:
    settings: Settings
    moves: dict[tuple[str, int], Move] = field(default_factory=dict)  # by trader and turn's start
    orders: dict[tuple[int, str], Move] = field(default_factory=dict)  # by group and order id
    commissions: dict[tuple[int, str], Decimal] = field(default_factory=dict)
    turns: dict[int, PlayedTurn] = field(default_factory=dict)  # each group's latest
    stood_in: set[str] = field(default_factory=set)

    def note(self, entry: m.Entry) -> None:
        group, command, turn = entry.group, entry.command, self.turns.get(entry.group)
        if turn and isinstance(command, (*_LEVERS, sor.Direct)) and not entry.refusal:
            if entry.actor == m.HOST:
                turn.is_normal &= command.trader_name == DEALER
            elif entry.actor not in self.stood_in and isinstance(command, sor.Route | sor.Direct):
                move = self.orders[group, command.id] = self._move(entry.actor, turn, entry)
                move.way = way_of(command)
                move.venue = Venue(command.venue) if isinstance(command, sor.Direct) else None
        for event in entry.events:
            match event:
                case TurnBegan():
                    is_normal = event.is_normal and bool(offers.benchmark_of(event.offers))
                    is_first = turn is None or turn.began.is_last
                    self.turns[group] = PlayedTurn(
                        entry.time_ms, event, self.settings, is_first, is_normal
                    )
                case ClientOrderClosed(unbought) if turn:
                    for trader, shares in unbought.items():
                        if trader not in self.stood_in:
                            self._move(trader, turn, entry).unbought = shares
                case sor.Receipt() if (group, event.id) in self.orders:
                    self.commissions[group, event.id] = event.commission
                case m.StoodIn(trader):
                    self.stood_in.add(trader)
                case m.HandedBack(trader):
                    self.stood_in.discard(trader)

    def _move(self, trader: str, turn: PlayedTurn, entry: m.Entry) -> Move:
        return self.moves.setdefault((trader, turn.time_ms), Move(trader, turn, entry.time_ms))


class Comparison(NamedTuple):
    """Some routed orders, each priced through both routers. Gains are yen per share."""

    orders: int
    sent_free: int
    by_price: Decimal
    by_free: Decimal

    @property
    def cost_of_free(self) -> Decimal:
        return self.by_price - self.by_free


def compare_routers(moves: Iterable[Move], *, with_bargains: bool) -> Comparison | None:
    routed = [
        move
        for move in moves
        if move.way in (Ways.PRICE, Ways.R_CROSS)
        and move.bought
        and move.turn.is_normal
        and move.turn.has_bargains(move.bought) == with_bargains
    ]
    if not routed:
        return None
    shares = sum(move.bought for move in routed)
    by_price, by_free = (
        sum((move.turn.estimate(way, move.bought).gain for move in routed), Decimal(0)) / shares
        for way in (Ways.PRICE, Ways.R_CROSS)
    )
    sent_free = sum(move.way is Ways.R_CROSS for move in routed)
    return Comparison(len(routed), sent_free, by_price, by_free)


def fixed_gains(moves: Sequence[Move]) -> dict[Ways, Decimal]:
    """Yen per share from sending each client's whole order at once, always by the same router."""
    firsts = list(_first_turns(moves))
    shares = sum(turn.began.shares for turn in firsts)
    return {
        way: sum((t.estimate(way, t.began.shares).gain for t in firsts), Decimal(0)) / shares
        for way in (Ways.PRICE, Ways.R_CROSS)
        if shares
    }


def _first_turns(moves: Sequence[Move]) -> Iterator[PlayedTurn]:
    turns = {id(move.turn): move.turn for move in moves}
    return (turn for turn in turns.values() if turn.is_normal and turn.is_first)
