"""One day of the TSE, as the other venues and the routers meet it.

A routed order can reach the TSE more than once: first its own part, later whatever other parts
missed. Arrowhead knows each of these *legs* as an order. Outside this file they share one id.
"""

from decimal import Decimal
from typing import Final

from msgspec.structs import asdict, replace

from engines import arrowhead
from engines.arrowhead import Amend, Amended, Condition, JoinedClose, Lapsed, Order, Phase, Trade
from engines.arrowhead.grid import yen_or_none
from engines.messages import Cancel, Cancelled, Command, Event, Side, Wait
from engines.routing.events import TseTrade
from engines.routing.ledger import Ledger, Ticket
from engines.routing.timetable import Timetable
from engines.routing.venue_rules import tenths, tenths_or_none
from engines.routing.venues import Venue

LEG_MARK: Final = "\0"
"""Separates an order's id from the number of a later leg. An id that contains it is refused."""


class Exchange:
    """Wraps an arrowhead engine. `earlier` is the day's low and high before the run began."""

    def __init__(
        self,
        setup: arrowhead.Setup,
        ledger: Ledger,
        timetable: Timetable,
        earlier: tuple[Decimal, Decimal] | None = None,
    ) -> None:
        self._market = arrowhead.Arrowhead(setup)
        self.scheduled = self._market.phase  # the phase, were there no halt
        self.volume = 0
        self._ledger = ledger
        self._timetable = timetable
        self._earlier = earlier or (None, None)

    @property
    def market(self) -> arrowhead.Arrowhead:
        """Arrowhead, with its clock brought up to ours."""
        self._market.now_ms = self._timetable.now_ms
        return self._market

    @property
    def closed(self) -> bool:
        return self.scheduled is Phase.CLOSED

    @property
    def halted(self) -> bool:
        return self._market.phase is Phase.HALTED

    @property
    def closing_price(self) -> Decimal:
        """Tomorrow's base price; before the close, what it would be with no further trade."""
        market = self._market
        return market.next_base_price or market.last or market.setup.base_price

    def extreme(self, side: Side) -> Decimal | None:
        """The day's high for a buy, and its low for a sell."""
        low, high = self._earlier
        if side is Side.BUY:
            return max(filter(None, (high, self._market.high)), default=None)
        return min(filter(None, (low, self._market.low)), default=None)

    def best(self, side: Side) -> int | None:
        level = self._market.best(side)
        return tenths(level.price) if level else None

    def apply(self, command: Command) -> list[Event]:
        return [self._record(event) for event in self.market.apply(command)]

    def fire_timers(self) -> list[Event]:
        return self.apply(Wait(Decimal(0)))

    def enter(
        self, ticket: Ticket, quantity: int, condition: Condition | None = None
    ) -> list[Event]:
        if ticket.tse is not self._market:
            ticket.tse, ticket.legs = self._market, ()
        leg = f"{ticket.id}{LEG_MARK}{len(ticket.legs)}" if ticket.legs else ticket.id
        ticket.legs += (leg,)
        price = yen_or_none(ticket.price)
        return self.apply(Order(leg, ticket.side, quantity, price, condition, ticket.trader))

    def cancel(self, ticket: Ticket) -> list[Event]:
        """Cancel every leg, newest first, and report it as one cancellation."""
        events: list[Event] = []
        for leg in reversed(self._open_legs(ticket)):
            if self._market.remaining(leg):  # the last cancellation may have set off an Itayose
                events += self.apply(Cancel(leg))
        quantity = sum(event.quantity for event in events if isinstance(event, Cancelled))
        return [Cancelled(ticket.id, quantity), *_consequences(events)]

    def amend(self, ticket: Ticket, price: Decimal | None, quantity: int) -> list[Event]:
        """Leave `quantity` shares on the oldest legs, and report it as one amendment."""
        old_price = ticket.price
        if price is not None:
            ticket.price = tenths(price)
        amended = Amended(ticket.id, yen_or_none(ticket.price), quantity, ticket.price == old_price)
        cuts: dict[str, int] = {}
        for leg in self._open_legs(ticket):
            remaining = self._market.remaining(leg)
            cuts[leg] = max(remaining - quantity, 0)
            quantity -= remaining - cuts[leg]
        events: list[Event] = []
        # Legs to cancel go first, so that an Itayose set off by a new price cannot fill them.
        for leg in sorted(cuts, key=lambda leg: cuts[leg] < self._market.remaining(leg)):
            remaining = self._market.remaining(leg)
            if remaining > cuts[leg]:
                self._ledger.reduce(ticket, cuts[leg])
                events += self.apply(Amend(leg, price, remaining - cuts[leg]))
            elif remaining:
                events += self.apply(Cancel(leg))
        if len(ticket.legs) == 1:
            return events  # arrowhead's own event also covers a price changed by a condition
        return [amended, *_consequences(events)]

    def _open_legs(self, ticket: Ticket) -> list[str]:
        return [leg for leg in ticket.legs if self._market.remaining(leg)]

    def _record(self, event: Event) -> Event:
        """Bring the ledger up to date, and give the event its order's own id."""
        tickets = self._ledger.tickets
        if isinstance(event, Trade):
            buy, sell = _order_id(event.buy), _order_id(event.sell)
            for party in (buy, sell):
                self._ledger.fill(tickets[party], Venue.TSE, tenths(event.price), event.quantity)
            self.volume += event.quantity
            return TseTrade(**asdict(event) | {"buy": buy, "sell": sell})
        if LEG_MARK in (leg := event.named_id or ""):
            event = replace(event, id=_order_id(leg))
        match event:
            case Cancelled() | Lapsed():
                self._ledger.reduce(tickets[event.id], event.quantity)
            case JoinedClose() | arrowhead.Rested():  # `funari` turns into a market order
                tickets[event.id].price = tenths_or_none(event.price)
            case arrowhead.PhaseChanged():
                self.scheduled = event.scheduled
        return event


def _order_id(leg: str) -> str:
    return leg.partition(LEG_MARK)[0]


def _consequences(events: list[Event]) -> list[Event]:
    """What changing the legs set off, without the events for the legs themselves."""
    return [event for event in events if not isinstance(event, Amended | Cancelled)]
