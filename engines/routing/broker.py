"""Carries orders and their parts to the venues, and keeps those that cannot go yet."""

from collections import defaultdict
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from engines.arrowhead import Amend, Amended
from engines.arrowhead.grid import yen, yen_or_none
from engines.messages import Cancelled, Event
from engines.routing import router
from engines.routing.book import Take
from engines.routing.events import (
    Expired,
    ExpiryCause,
    Held,
    HoldCause,
    MissCause,
    Part,
    PartMissed,
    Routed,
    Session,
)
from engines.routing.ledger import Ticket
from engines.routing.network import Network, Status
from engines.routing.venue_rules import tenths
from engines.routing.venues import Venue


class _Flight(NamedTuple):
    """The parts of one order that left together and arrive together."""

    due_ms: int
    sequence: int
    ticket: Ticket
    parts: list[Part]


class Broker:
    """Sends the parts that a router chose, and forwards to the TSE whatever they miss."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._flights: list[_Flight] = []  # a heap
        self._sequence = count()
        self._held: dict[str, Ticket] = {}

    @property
    def next_arrival_ms(self) -> int | None:
        return self._flights[0].due_ms if self._flights else None

    @property
    def last_arrival_ms(self) -> int | None:
        return max((flight.due_ms for flight in self._flights), default=None)

    def send(self, ticket: Ticket, quantity: int) -> list[Event]:
        """Put shares on the order's own venue, or hold them if that cannot take them now."""
        network = self._network
        if ticket.venue is Venue.TSE and network.exchange.closed:
            ticket.first_day = network.timetable.day + 1
        if ticket.first_day > network.timetable.day or ticket.venue in network.down:
            ticket.held += quantity
            self._held[ticket.id] = ticket
            return [self._holding(ticket)]
        if ticket.venue is Venue.TSE:
            return network.exchange.enter(ticket, quantity)
        return network.books[ticket.venue].enter(ticket)

    def dispatch(self, ticket: Ticket, decision: Routed) -> list[Event]:
        by_delay: defaultdict[int, list[Part]] = defaultdict(list)
        for part in decision.parts:
            by_delay[part.delay_ms].append(part)
        immediate = by_delay.pop(0, [])
        for parts in by_delay.values():
            self._launch(ticket, parts)
        return self._deliver(ticket, immediate)

    def land_next(self) -> list[Event]:
        _due_ms, _sequence, ticket, parts = heappop(self._flights)
        ticket.travelling -= sum(part.quantity for part in parts)
        return self._deliver(ticket, parts)

    def release(self) -> list[Event]:
        """Send on the held orders whose day has come, oldest first."""
        network = self._network
        events: list[Event] = []
        for ticket in list(self._held.values()):
            if ticket.first_day > network.timetable.day or (
                ticket.venue is Venue.TSE and Venue.TSE in network.down
            ):
                continue
            quantity, ticket.held = ticket.held, 0
            del self._held[ticket.id]
            if cause := self._obstacle(ticket):
                network.ledger.reduce(ticket, quantity)
                events.append(Expired(ticket.id, ticket.venue, quantity, cause))
            else:
                events += self.send(ticket, quantity)
        return events

    def cancel(self, ticket: Ticket) -> list[Event]:
        held, ticket.held = ticket.held, 0
        self._held.pop(ticket.id, None)
        self._network.ledger.reduce(ticket, held)
        events: list[Event] = [Cancelled(ticket.id, held)] if held else []
        if not ticket.left:
            return events
        if ticket.venue is Venue.TSE:
            return events + self._network.exchange.cancel(ticket)
        cancelled = Cancelled(ticket.id, ticket.left)
        self._network.books[ticket.venue].withdraw(ticket, ticket.left)
        self._network.ledger.reduce(ticket, ticket.left)
        return [cancelled]

    def amend(self, ticket: Ticket, amend: Amend) -> list[Event]:
        ledger = self._network.ledger
        quantity = amend.quantity or ticket.left
        price = ticket.price if amend.price is None else tenths(amend.price)
        cut = ticket.left - quantity
        if ticket.held:
            ledger.reduce(ticket, cut)
            ticket.held, ticket.price = quantity, price
            return [self._holding(ticket)]
        if ticket.venue is Venue.TSE:
            return self._network.exchange.amend(ticket, amend.price, quantity)
        book = self._network.books[ticket.venue]
        amended = Amended(ticket.id, yen_or_none(price), quantity, price == ticket.price)
        book.withdraw(ticket, cut if amended.kept_priority else ticket.left)
        ledger.reduce(ticket, cut)
        ticket.price = price
        return [amended] if amended.kept_priority else [amended, *book.enter(ticket)]

    def _holding(self, ticket: Ticket) -> Held:
        is_early = ticket.first_day > self._network.timetable.day
        cause = HoldCause.NEXT_DAY if is_early else HoldCause.TSE_DOWN
        price = yen_or_none(ticket.price)
        return Held(ticket.id, ticket.venue, ticket.side, price, ticket.held, cause)

    def _obstacle(self, ticket: Ticket) -> ExpiryCause | None:
        if ticket.venue in self._network.down:
            return ExpiryCause.VENUE_DOWN
        rules = self._network.rules_at(ticket.venue)
        if ticket.price and rules.check_price(ticket.id, ticket.venue, yen(ticket.price)):
            return ExpiryCause.OUTSIDE_LIMITS
        return None

    def _launch(self, ticket: Ticket, parts: list[Part]) -> None:
        due_ms = self._network.timetable.now_ms + parts[0].delay_ms
        ticket.travelling += sum(part.quantity for part in parts)
        ticket.arrives_ms = max(ticket.arrives_ms, due_ms)
        heappush(self._flights, _Flight(due_ms, next(self._sequence), ticket, parts))

    def _deliver(self, ticket: Ticket, parts: list[Part]) -> list[Event]:
        """Trade the parts that are for other venues, and then the TSE's with what they missed."""
        events: list[Event] = []
        for_tse = 0
        for part in parts:
            if part.venue is Venue.TSE:
                for_tse += part.quantity
            else:
                events += self._trade_away(ticket, part)
        missed = sum(event.quantity for event in events if isinstance(event, PartMissed))
        delay_ms = self._network.delays_ms[Venue.TSE]
        if missed and delay_ms:
            self._launch(ticket, [Part(Venue.TSE, missed, yen_or_none(ticket.price), delay_ms)])
        else:
            for_tse += missed
        return events + self.send(ticket, for_tse) if for_tse else events

    def _trade_away(self, ticket: Ticket, part: Part) -> list[Event]:
        assert part.price is not None, "only the TSE's part can be a market order"
        takes, cause = self._available(ticket, part, tenths(part.price))
        book = self._network.books[part.venue]
        events = [event for take in takes for event in book.trade(ticket, take)]
        if missed := part.quantity - sum(take.quantity for take in takes):
            events.append(
                PartMissed(ticket.id, part.venue, part.price, part.quantity, missed, cause)
            )
        return events

    def _available(self, ticket: Ticket, part: Part, limit: int) -> tuple[list[Take], MissCause]:
        """What an arriving part gets, and why it would not get more."""
        network, side = self._network, ticket.side
        status = network.status(part.venue)
        if status is Status.DOWN:
            return [], MissCause.VENUE_DOWN
        if status is not Status.OPEN or network.timetable.session is not Session.DAY:
            return [], MissCause.VENUE_STOPPED
        if part.venue is not Venue.R_CROSS:
            takes = router.lit_takes(network, part.venue, side, limit, part.quantity)
            return takes, MissCause.QUOTE_GONE
        takes = router.dark_takes(network, side, limit, part.quantity)
        worst = takes[-1].price if takes else None
        checks = router.market_checks(network, side) + router.price_checks(network, side, worst)
        if router.any_failed(checks):
            return [], MissCause.CHECK_FAILED
        return takes, MissCause.NO_MATCH
