"""One stock on seven venues, with a broker's two routers between them."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Final

from engines.arrowhead import Amend, Arrowhead, Order, Trade
from engines.market import Market, Timed
from engines.messages import Audience, Cancel, Command, Event, Side, Viewer
from engines.prices import MS_PER_SECOND, plain, to_units
from engines.routing import checks, router
from engines.routing.broker import Broker
from engines.routing.commands import (
    COMMAND_TYPES,
    Delay,
    Direct,
    NextDay,
    Outage,
    Rest,
    Restore,
    Route,
    Router,
    SetTime,
    Setup,
)
from engines.routing.events import (
    OWN_EVENTS,
    DelaySet,
    Receipt,
    Restored,
    Routed,
    TimeSet,
    WentDown,
)
from engines.routing.ledger import Account, Ticket
from engines.routing.network import Network
from engines.routing.refusals import (
    REFUSALS,
    AlreadyDown,
    DayNotOver,
    DelayNotPossible,
    NotDown,
    StillTravelling,
    TimeNotPossible,
)
from engines.routing.timetable import read_time
from engines.routing.venue_rules import cap_yen, tenths_or_none
from engines.routing.venues import System, Venue
from engines.routing.view import OpenOrder, View, open_order, redact, view_of

LONGEST_DELAY_MS: Final = 60_000


class Routing(Market[Setup, View]):
    name = "routing"
    setup_type = Setup
    command_types = COMMAND_TYPES
    event_types = (
        *(kind for kind in Arrowhead.event_types if kind is not Trade),
        *OWN_EVENTS,
        *REFUSALS,
    )

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._network = Network(setup)
        self._broker = Broker(self._network)

    def next_timer_ms(self) -> int | None:
        timers = (
            self._network.exchange.market.next_timer_ms(),
            self._network.timetable.session_ends_ms,
            self._broker.next_arrival_ms,
        )
        return min((due_ms for due_ms in timers if due_ms is not None), default=None)

    def view(self, viewer: Viewer = Audience.PUBLIC) -> View:
        return view_of(self._synced_network(), viewer)

    def orders_of(self, trader: str) -> list[OpenOrder]:
        """The `orders` of a trader's view, without the cost of the books."""
        return list(map(open_order, self._network.ledger.open_by_trader.get(trader, {}).values()))

    def owner_of(self, order_id: str) -> str | None:
        ticket = self._network.ledger.tickets.get(order_id)
        return ticket.trader if ticket else None

    def report(self, history: Sequence[Timed]) -> dict[str, object]:
        routed = [event.id for _at, event in history if isinstance(event, Routed)]
        receipts = {event.id: event for _at, event in history if isinstance(event, Receipt)}
        improvements = {name: receipt.improvement for name, receipt in receipts.items()}
        return {
            **self._network.exchange.market.report(history),
            "improvement": {name: plain(improvements.get(name) or 0) for name in routed},
            "commissions": {name: plain(each.commission) for name, each in receipts.items()},
            "settlement": {name: each.fills[-1].settlement.day for name, each in receipts.items()},
        }

    def outcome(self, history: Sequence[Timed]) -> dict[str, object]:
        routed = {event.id for _at, event in history if isinstance(event, Routed)}
        receipts = {event.id: event for _at, event in history if isinstance(event, Receipt)}
        improvement = {
            name: Decimal(plain(receipt.improvement))
            for name, receipt in receipts.items()
            if name in routed and receipt.improvement
        }
        return self._network.exchange.market.outcome(history) | {"improvement": improvement}

    def _synced_network(self) -> Network:
        """The network, with its clock brought up to ours."""
        self._network.timetable.now_ms = self.now_ms
        return self._network

    def _handle(self, command: Command) -> list[Event]:
        network = self._synced_network()
        return [*self._carry_out(command), *network.ledger.issue_receipts()]

    def _fire_timer(self) -> list[Event]:
        # The venues' timers fire first, so that a part due at the same instant sees their result.
        network = self._synced_network()
        events = network.exchange.fire_timers() + network.follow_timetable()
        if self._broker.next_arrival_ms == self.now_ms:
            events += self._broker.land_next()
        return [*events, *network.ledger.issue_receipts()]

    def _redact(self, event: Event, viewer: Viewer) -> Event | None:
        return redact(self._network, event, viewer)

    def _carry_out(self, command: Command) -> list[Event]:
        network = self._network
        match command:
            case Order() | Rest() | Direct() | Route():
                refusal = checks.check_order(network, command)
                return [refusal] if refusal else self._enter(command)
            case Cancel(name):
                refusal = checks.check_cancellation(network, name)
                return [refusal] if refusal else self._broker.cancel(network.ledger.open[name])
            case Amend(name):
                if refusal := checks.check_amendment(network, command):
                    return [refusal]
                return self._broker.amend(network.ledger.open[name], command)
            case Outage(system):
                return self._take_down(System(system))
            case Restore(system):
                return self._restore(System(system))
            case Delay(venue, seconds):
                return self._set_delay(Venue(venue), seconds)
            case SetTime(text):
                return self._set_time(text)
            case NextDay():
                return self._begin_next_day()
        return network.step_tse(command)

    def _enter(self, order: checks.NewOrder) -> list[Event]:
        network = self._network
        ticket = Ticket(
            id=order.id,
            trader=order.trader or order.id,
            venue=checks.venue_of(order),
            side=Side(order.side),
            price=tenths_or_none(order.price),
            left=order.quantity,
            first_day=network.timetable.day + checks.is_for_next_day(network, order),
        )
        network.ledger.add(ticket)
        match order:
            case Order():
                return network.exchange.enter(ticket, order.quantity, order.condition)
            case Route():
                decision = router.decide(network, order, ticket)
                ticket.account = Account(
                    cap_yen(order),
                    zero_plan=order.router == Router.R_CROSS,
                    routed=True,
                    benchmark=tenths_or_none(decision.benchmark),
                )
                return [decision, *self._broker.dispatch(ticket, decision)]
            case Direct():
                ticket.account = Account(cap_yen(order), order.zero_plan, routed=False)
        return self._broker.send(ticket, order.quantity)

    def _take_down(self, system: System) -> list[Event]:
        if system in self._network.down:
            return [AlreadyDown(None, system)]
        self._network.down.add(system)
        return [WentDown(system)]

    def _restore(self, system: System) -> list[Event]:
        if system not in self._network.down:
            return [NotDown(None, system)]
        self._network.down.remove(system)
        return [Restored(system), *(self._broker.release() if system is System.TSE else ())]

    def _set_delay(self, venue: Venue, seconds: Decimal) -> list[Event]:
        delay_ms = to_units(seconds, MS_PER_SECOND)
        if delay_ms is None or not 0 <= delay_ms <= LONGEST_DELAY_MS:
            return [DelayNotPossible(None, LONGEST_DELAY_MS)]
        self._network.delays_ms[venue] = delay_ms
        return [DelaySet(venue, delay_ms)]

    def _set_time(self, text: str) -> list[Event]:
        timetable = self._network.timetable
        time_ms, earliest_ms = read_time(text), timetable.time_of_day_ms or 0
        if time_ms is None or time_ms < earliest_ms:
            return [TimeNotPossible(None, earliest_ms)]
        timetable.set_time(time_ms)
        return [TimeSet(time_ms), *self._network.follow_timetable()]

    def _begin_next_day(self) -> list[Event]:
        if not self._network.exchange.closed:
            return [DayNotOver(None)]
        if (last_ms := self._broker.last_arrival_ms) is not None:
            return [StillTravelling(None, last_ms - self.now_ms)]
        return self._network.begin_next_day() + self._broker.release()
