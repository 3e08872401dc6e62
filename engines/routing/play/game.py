"""Every customer must buy the same shares, with a limited number of orders."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Final

from msgspec.structs import asdict, replace

from engines import routing as sor
from engines.messages import Audience, Cancel, Command, Event, Refused
from engines.prices import MS_PER_SECOND, from_units
from engines.routing.play import checks, dealers, robots
from engines.routing.play.executions import Executions
from engines.routing.play.messages import NothingLeftToBuy, NotThisWay, OnlyCashBuys, OrdersUsedUp
from engines.routing.play.settings import BASE_PRICE, UNIT, Settings
from engines.routing.play.view import CustomerView
from engines.routing.venues import AWAY_VENUES
from engines.simulation import messages as m
from engines.simulation.game import Game

_DAY_RANGE: Final = 60
_MOVE_CHANCE: Final = 0.1


class BestExecution(Game[Settings, sor.Routing]):
    engine = sor.Routing
    settings_type = Settings
    seat_type = CustomerView
    roles = {"customer": (sor.Route, sor.Direct, Cancel)}
    levers = (sor.Outage, sor.Restore, sor.Delay, sor.Halt, sor.Resume, sor.Rest, sor.Route)
    strategies = {"steady": robots.steady, "sensible": robots.sensible, "careless": robots.careless}
    own_events = (OnlyCashBuys, NotThisWay, OrdersUsedUp, NothingLeftToBuy)

    def __init__(self, settings: Settings, seed: str, length_ms: int) -> None:
        checks.check_settings(settings)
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
        self._benchmark = BASE_PRICE

    def script(self) -> Iterable[Command]:
        chance = self.stream("dealers", self.now_ms // MS_PER_SECOND)
        if self.now_ms == 0:
            seconds = from_units(self.settings.delay_ms, MS_PER_SECOND)
            yield from (sor.Delay(venue, seconds) for venue in AWAY_VENUES)
        elif chance.random() < _MOVE_CHANCE:
            yield m.MoveValue(Decimal(chance.choice((-1, 1))))
        view = self.market.view(Audience.REFEREE)
        # A bid left waiting would be scored on where the price drifts, which is luck.
        for order in view.orders:
            if order.trader in self.accounts and order.price and not order.travelling:
                yield Cancel(order.id)
        yield from dealers.quotes(view, self.value, len(self.accounts), chance)

    def open_ids(self, trader: str) -> Sequence[str]:
        return [order.id for order in self.market.orders_of(trader)]

    def seat_view(self, trader: str) -> CustomerView:
        seat, tally = super().seat_view(trader), self.executions.tally(trader)
        return CustomerView(
            **asdict(seat),
            orders_left=self.settings.orders - tally.orders,
            shares_left=self._shares_left(trader),
            latest=tally.latest.execution() if tally.latest else None,
        )

    def stamp(self, actor: str, command: Command) -> Command:
        """An order for more than the customer still needs is cut down to that."""
        if actor in self.accounts and isinstance(command, sor.Route | sor.Direct):
            left = self._shares_left(actor)
            command = replace(command, quantity=min(command.quantity, left or command.quantity))
        return super().stamp(actor, command)

    def apply(self, actor: str, command: Command) -> list[Event]:
        if isinstance(command, sor.Route | sor.Direct):
            tse = self.market.view().tse
            # While the TSE is stopped it has no true offer, and the last one stands.
            if tse.in_zaraba and tse.sells.levels:
                self._benchmark = tse.sells.levels[0].price
        return super().apply(actor, command)

    def _shares_left(self, trader: str) -> int:
        asked = sum(order.quantity for order in self.market.orders_of(trader))
        return self.settings.shares - self.accounts[trader].position - asked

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
        return checks.check_order(
            command,
            self.settings,
            shares_left=self._shares_left(trader),
            orders_sent=self.executions.tally(trader).orders,
        )

    def _observe(self, actor: str, command: Command, events: Sequence[Event]) -> None:
        is_accepted = not any(isinstance(event, Refused) for event in events)
        if actor in self.accounts and is_accepted and isinstance(command, sor.Route | sor.Direct):
            self.executions.begin(actor, command.id, self._benchmark)
        for event in events:
            self.executions.note(event)

    def _score_lines(self, trader: str) -> Iterable[m.ScoreLine]:
        tally, settings = self.executions.tally(trader), self.settings
        unfinished = settings.shares - self.accounts[trader].position
        yield m.ScoreLine("improvement", tally.improvement)
        yield m.ScoreLine("slippage", -tally.slippage)
        yield m.ScoreLine("commission", -Decimal(round(tally.commission)))
        yield m.ScoreLine("unfinished", Decimal(-unfinished * settings.unfinished_yen))
