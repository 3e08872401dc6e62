"""Customers buy for clients: a new order every turn or two, or one block in the whole round."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Final

from msgspec.structs import asdict, replace

from engines import routing as sor
from engines.messages import Audience, Cancel, Command, Event, Refused
from engines.prices import MS_PER_SECOND, from_units
from engines.routing.play import checks, dealers, draws, messages, offers, rivals, robots
from engines.routing.play.clients import Clients
from engines.routing.play.executions import Executions
from engines.routing.play.repairs import BookRepairs
from engines.routing.play.settings import BASE_PRICE, UNIT, Settings
from engines.routing.play.view import CustomerView, OffersView
from engines.routing.venues import AWAY_VENUES
from engines.simulation import messages as m
from engines.simulation.game import Game

_DAY_RANGE: Final = 60
_MOVE_CHANCE: Final = 0.1


class BestExecution(Game[Settings, sor.Routing]):
    engine = sor.Routing
    settings_type = Settings
    seat_type = CustomerView
    roles = {"customer": (sor.Route, sor.Direct, Cancel, m.Pass)}
    levers = (sor.Outage, sor.Restore, sor.Delay, sor.Halt, sor.Resume, sor.Rest, sor.Route)
    strategies = {
        "steady": robots.steady,
        "sensible": robots.sensible,
        "careless": robots.careless,
        "novice": rivals.novice,
        "regular": rivals.regular,
        "expert": rivals.expert,
    }
    own_commands = (messages.BeginTurn, messages.CloseClientOrder)
    own_events = (
        messages.OnlyCashBuys,
        messages.NotThisWay,
        messages.OrdersUsedUp,
        messages.NothingLeftToBuy,
        messages.TurnBegan,
        messages.ClientOrderClosed,
        messages.NoClientOrder,
        messages.TradingStopped,
        messages.OffersJustChanged,
        messages.OneOrderPerTurn,
    )

    def __init__(self, settings: Settings, seed: str, length_ms: int) -> None:
        checks.check_settings(settings, length_ms)
        setup = sor.Setup(
            BASE_PRICE,
            UNIT,
            sor.Ticks.SMALL,
            sor.Start.CONTINUOUS,
            high=BASE_PRICE + _DAY_RANGE,
            low=BASE_PRICE - _DAY_RANGE,
            commission=settings.commission,
        )
        super().__init__(settings, seed, length_ms, sor.Routing(setup), BASE_PRICE)
        self.executions = Executions()
        self.clients = Clients(settings.turn_seconds * MS_PER_SECOND)
        self._benchmark = BASE_PRICE
        self._view_before = self.market.view()
        """The market as the latest order found it."""
        self._repairs = BookRepairs()
        self._was_halted = False

    def script(self) -> Iterable[Command]:
        if self.now_ms == 0:
            seconds = from_units(self.settings.delay_ms, MS_PER_SECOND)
            yield from (sor.Delay(venue, seconds) for venue in AWAY_VENUES)
        if not self.settings.turn_seconds:
            yield from self._next_second()
            return
        if self._was_halted:
            yield from draws.reopening(self.market.view(), self.value)
        if self.now_ms % self.clients.turn_ms == 0:
            yield from self._next_turn()

    def closing(self) -> Iterable[Command]:
        """A client's order that the round's end cuts short carries no charge."""
        if self.clients.is_due(self.now_ms):
            yield messages.CloseClientOrder()

    def follow_up(self) -> Sequence[Command]:
        return self._repairs.commands()

    def open_ids(self, trader: str) -> Sequence[str]:
        return [order.id for order in self.market.orders_of(trader)]

    def public_view(self, viewer: Audience = Audience.PUBLIC) -> OffersView:
        return OffersView(*self._shared(viewer), turn=self.clients.turn)

    def seat_view(self, trader: str) -> CustomerView:
        seat, tally = super().seat_view(trader), self.executions.tally(trader)
        clients = self.clients
        return CustomerView(
            **asdict(seat),
            orders_left=self.orders_left(trader),
            shares_left=self.shares_left(trader),
            latest=tally.latest.execution() if tally.latest else None,
            turn=clients.turn,
            has_sent=trader in clients.sent,
            has_passed=trader in clients.passed,
            unbought=clients.last_unbought.get(trader, 0),
        )

    def shares_left(self, trader: str) -> int:
        if self.settings.turn_seconds:
            return self.clients.shares_left(trader)
        asked = sum(order.quantity for order in self.market.orders_of(trader))
        return self.settings.shares - self.accounts[trader].position - asked

    def orders_left(self, trader: str) -> int:
        if self.settings.turn_seconds:
            return self.clients.orders_left(trader)
        return self.settings.orders - self.executions.tally(trader).orders

    def stamp(self, actor: str, command: Command) -> Command:
        """An order for more than the customer still needs is cut down to that."""
        if actor in self.accounts and isinstance(command, sor.Route | sor.Direct):
            left = self.shares_left(actor)
            command = replace(command, quantity=min(command.quantity, left or command.quantity))
            if isinstance(command, sor.Direct) and self.settings.free_by_hand:
                command = replace(command, zero_plan=True)
        return super().stamp(actor, command)

    def apply(self, actor: str, command: Command) -> list[Event]:
        if isinstance(command, sor.Route | sor.Direct):
            self._view_before = self.market.view()
            tse = self._view_before.tse
            # While the TSE is stopped it has no true offer, and the last one stands.
            if tse.in_zaraba and tse.sells.levels:
                self._benchmark = tse.sells.levels[0].price
        return super().apply(actor, command)

    def _next_second(self) -> Iterator[Command]:
        chance = self.stream("dealers", self.now_ms // MS_PER_SECOND)
        if self.now_ms and chance.random() < _MOVE_CHANCE:
            yield m.MoveValue(Decimal(chance.choice((-1, 1))))
        view = self.market.view(Audience.REFEREE)
        # A bid left waiting would be scored on where the price drifts, which is luck.
        for order in view.orders:
            if order.trader in self.accounts and order.price and not order.travelling:
                yield Cancel(order.id)
        yield from dealers.quotes(view, self.value, len(self.accounts), chance)

    def _next_turn(self) -> Iterator[Command]:
        clients, settings = self.clients, self.settings
        yield from self.closing()
        number = self.now_ms // clients.turn_ms
        chance = self.stream("dealers", number)
        if number:
            yield m.MoveValue(Decimal(chance.choice((-1, 0, 1))))
        view = self.market.view(Audience.REFEREE)
        turns_in_round = (self.length_ms - self.now_ms) // clients.turn_ms
        begin = messages.BeginTurn()
        if clients.turn is None and turns_in_round and offers.is_trading(view):
            begin = draws.client_order(self.stream, clients.orders_given, turns_in_round, settings)
        wanted = clients.turn.shares if clients.turn else begin.shares
        pattern = draws.pattern(self.stream, number, clients.turn)
        yield from draws.quotes(view, self.value, pattern, wanted, settings, chance)
        if wanted:
            yield begin

    def _direct(self, actor: str, command: Command) -> list[Event]:
        match command:
            case messages.BeginTurn():
                self.touched.update(self.accounts)
                turn = self.clients.begin_turn(self.now_ms, command, self.accounts)
                view = self.market.view(Audience.REFEREE)
                standing, is_normal = offers.standing(view), offers.is_normal(view)
                return [
                    messages.TurnBegan(
                        turn.order_number, turn.shares, turn.is_last, standing, is_normal
                    )
                ]
            case messages.CloseClientOrder():
                self.touched.update(self.accounts)
                is_charged = offers.is_trading(self.market.view())
                return [messages.ClientOrderClosed(self.clients.close(is_charged=is_charged))]
            case m.HandBack(trader):
                # The turn may be all but over, so the order in hand is not charged for.
                self.clients.excuse(trader)
            case m.Pass():
                self.clients.passed.add(actor)
        return super()._direct(actor, command)

    def _brief(self, trader: str, role: str) -> m.Facts:
        settings = self.settings
        return {
            "shares": str(settings.shares),
            "orders": str(settings.orders),
            "charge": str(settings.unfinished_yen),
        }

    def _vet(self, trader: str, command: Command) -> Refused | None:
        if not isinstance(command, sor.Route | sor.Direct):
            return None
        if refusal := checks.check_kind(command, self.settings):
            return refusal
        if not self.settings.turn_seconds:
            left, sent = self.shares_left(trader), self.executions.tally(trader).orders
            return checks.check_allowance(
                command, self.settings, shares_left=left, orders_sent=sent
            )
        # Orders gathered during a halt would compete for the same shares when it ends.
        if not offers.is_trading(self._view_before):
            return messages.TradingStopped(command.id)
        return self.clients.check(trader, command.id, self.now_ms)

    def _observe(self, actor: str, command: Command, events: Sequence[Event]) -> None:
        is_accepted = not any(isinstance(event, Refused) for event in events)
        if actor in self.accounts and is_accepted and isinstance(command, sor.Route | sor.Direct):
            others: tuple[offers.Estimate, ...] = ()
            if self.settings.turn_seconds:
                self.clients.send(actor, command.id, command.quantity)
                others = offers.other_ways(self._view_before, command, self.settings)
            self.executions.begin(actor, command.id, self._benchmark, others)
        if self.settings.turn_seconds:
            self._repairs.note(command, events, self.clients.working)
            self._finish_arrived_orders()
        self._was_halted |= isinstance(command, sor.Halt)
        for event in events:
            self.executions.note(event)

    def _finish_arrived_orders(self) -> None:
        for order_id, trader in list(self.clients.working.items()):
            order = next((o for o in self.market.orders_of(trader) if o.id == order_id), None)
            if order is None:
                self.clients.finish(order_id, 0)
            elif not order.travelling:
                self.clients.finish(order_id, order.quantity)
                self._repairs.leftovers.append(order_id)

    def _score_lines(self, trader: str) -> Iterable[m.ScoreLine]:
        tally, settings = self.executions.tally(trader), self.settings
        unfinished = settings.shares - self.accounts[trader].position
        if settings.turn_seconds:
            unfinished = self.clients.unbought[trader]
        yield m.ScoreLine("improvement", tally.improvement)
        yield m.ScoreLine("slippage", -tally.slippage)
        yield m.ScoreLine("commission", -Decimal(round(tally.commission)))
        yield m.ScoreLine("unfinished", Decimal(-unfinished * settings.unfinished_yen))

    def _pending_charge(self, trader: str) -> Decimal:
        return Decimal(-self.clients.shares_owed(trader) * self.settings.unfinished_yen)
