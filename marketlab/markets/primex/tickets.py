"""Each customer's order, followed from its arrival to its end through what one viewer has seen."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from engines import primex as px
from engines.messages import HIDDEN, Cancelled, Event, Refused, Side
from engines.prices import MS_PER_SECOND
from engines.primex.refusals import NoSuchAuction
from marketlab.kit.timeline import Turn


class Fill(NamedTuple):
    """A trade from the point of view of the customer on `side`."""

    trade: px.Filled
    side: Side

    @property
    def counterparty(self) -> str:
        return self.trade.sell if self.side is Side.BUY else self.trade.buy

    @property
    def improvement(self) -> Decimal:
        trade = self.trade
        if self.side is trade.side:
            return trade.improvement
        return trade.ask - trade.bid - trade.improvement


@dataclass
class Ticket:
    """One customer's order, and what has been offered to it."""

    key: str
    side: Side
    quantity: int
    id: str = HIDDEN
    auction: str = ""
    starts_ms: int = 0
    ends_ms: int = 0
    is_open: bool = False
    unfilled: int = 0
    """Shares that were handed back or cancelled."""
    fills: list[Fill] = field(default_factory=list)
    offers: list[Fill | px.Lapsed | px.PassedOver] = field(default_factory=list)
    """The fills, and the offers that came to nothing, in order."""

    @property
    def filled(self) -> int:
        return sum(fill.trade.quantity for fill in self.fills)

    @property
    def left(self) -> int:
        return self.quantity - self.filled

    @property
    def value(self) -> Decimal:
        return sum((fill.trade.price * fill.trade.quantity for fill in self.fills), Decimal())

    @property
    def saving(self) -> Decimal:
        return sum((fill.improvement * fill.trade.quantity for fill in self.fills), Decimal())

    @property
    def public_value(self) -> Decimal:
        """What the filled shares would have come to at the quote."""
        return self.value + self.side.sign * self.saving

    def seconds_left(self, now_ms: int) -> int:
        return -((now_ms - self.ends_ms) // MS_PER_SECOND)

    def add(self, trade: px.Filled) -> None:
        self.fills.append(fill := Fill(trade, self.side))
        self.offers.append(fill)
        self.quantity = max(self.quantity, self.filled)


class Tickets:
    """Builds every order's ticket from the turns that one viewer has seen."""

    def __init__(self, turns: Iterable[Turn]) -> None:
        self.all: list[Ticket] = []
        self.latest: Ticket | None = None
        """The order that the last event was about."""
        self._by_name: dict[str, Ticket] = {}  # ids and auction labels, which never clash
        for turn in turns:
            self._unnamed: dict[Side, Ticket] = {}
            self._arriving: Ticket | None = None
            if turn.is_own and not any(isinstance(event, Refused) for event in turn.events):
                self._admit(turn)
            for event in turn.events:
                self._follow(event, turn.end_ms)
            self.latest = self._arriving or self.latest

    def _admit(self, turn: Turn) -> None:
        match turn.command:
            case px.Order(order_id, side, quantity):
                self._arriving = self._new(side, quantity, order_id)
            case px.Cross(quantity=quantity) as cross:
                for side in Side:
                    self._new(side, quantity, cross.order_id(side))

    def _new(self, side: Side, quantity: int, order_id: str = HIDDEN) -> Ticket:
        self.all.append(ticket := Ticket(str(len(self.all)), side, quantity, order_id))
        if order_id:
            self._by_name[order_id] = ticket
        self.latest = ticket
        return ticket

    def _follow(self, event: Event, now_ms: int) -> None:
        if isinstance(event, px.Filled):
            self._trade(event)
        elif isinstance(event, px.AuctionStarted):
            opened = self._by_name.get(event.order) or self._new(event.side, event.quantity)
            opened.auction, opened.is_open = event.auction, True
            opened.starts_ms, opened.ends_ms = now_ms, event.ends_ms
            self.latest = self._by_name[event.auction] = opened
        elif isinstance(event, px.Quoted | px.DayEnded):
            self.latest = None
        elif ticket := self._about(event):
            self.latest = ticket
            match event:
                case px.AuctionEnded():
                    ticket.is_open = False
                case px.Returned() | Cancelled():
                    ticket.unfilled = event.quantity
                case px.PassedOver(obstacle=px.Obstacle.PER_AUCTION):
                    pass  # The indication has just traded, and its fill is already drawn.
                case px.Lapsed() | px.PassedOver():
                    ticket.offers.append(event)

    def _about(self, event: Event) -> Ticket | None:
        names = _names_in(event)
        return next((self._by_name[name] for name in names if name in self._by_name), None)

    def _trade(self, trade: px.Filled) -> None:
        own = self._about(trade)
        other = self._by_name.get(Fill(trade, trade.side).counterparty)
        if not (own or other):
            own = self._unnamed.get(trade.side) or self._new(trade.side, 0)
            self._unnamed[trade.side] = own
        for ticket in filter(None, (other, own)):
            ticket.add(trade)
            self.latest = ticket

    def agree_with(self, auctions: Iterable[px.AuctionView], now_ms: int) -> None:
        """Take the engine's word for what is open, since a viewer may have missed some events."""
        for ticket in self.all:
            ticket.is_open = False
        for auction in auctions:
            known = self._by_name.get(auction.auction)
            ticket = known or self._new(auction.side, auction.quantity)
            ticket.auction, ticket.ends_ms, ticket.is_open = auction.auction, auction.ends_ms, True
            ticket.starts_ms = known.starts_ms if known else now_ms
            ticket.quantity = ticket.filled + auction.quantity


def _names_in(event: Event) -> list[str]:
    """The ids and auction labels by which an event may refer to an order, the surest first."""
    names = []
    if isinstance(event, px.Filled | px.AuctionEnded | px.Lapsed):
        names = [event.order, event.auction]
    elif isinstance(event, px.PassedOver | px.CrossChallenged | NoSuchAuction):
        names = [event.order]
    return [*names, event.named_id or HIDDEN]
