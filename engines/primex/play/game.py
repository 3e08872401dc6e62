"""Customers' orders arrive by script, and the crowd races to fill them."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from random import Random
from typing import Annotated, Any

from msgspec import Meta

from engines.messages import Cancel, Command, Record, Side
from engines.primex import Order, Primex, Quote, Respond, Setup
from engines.simulation.game import Game
from engines.simulation.messages import Facts, ScoreLine
from engines.simulation.views import SeatView


class Settings(Record, frozen=True):
    seconds_between_orders: Annotated[int, Meta(ge=1, le=60)] = 5


def respond(view: SeatView[Settings, Any], chance: Random) -> Iterator[Command]:
    for auction in view.market.auctions[:1]:
        yield Respond("", auction.auction, 100, offset=chance.randrange(4))


class PrimexGame(Game[Settings, Primex]):
    engine = Primex
    settings_type = Settings
    roles = {"crowd": (Respond, Cancel)}
    levers = (Order, Quote)
    strategies = {"responder": respond}

    def __init__(self, settings: Settings, seed: str, length_ms: int) -> None:
        market = Primex(Setup(Decimal(20), 1000, Decimal("20.10"), 1000))
        super().__init__(settings, seed, length_ms, market, Decimal("20.05"))

    def script(self) -> Iterator[Command]:
        if self.now_ms // 1000 % self.settings.seconds_between_orders == 0:
            chance = self.stream("order", self.now_ms)
            yield Order("", chance.choice(list(Side)), 500, seconds=chance.choice((15, 30)))

    def open_ids(self, trader: str) -> Sequence[str]:
        return [indication.id for indication in self.market.view(trader).indications]

    def _brief(self, trader: str, role: str) -> Facts:
        return {}

    def _score_lines(self, trader: str) -> Iterable[ScoreLine]:
        account = self.accounts[trader]
        return [ScoreLine("trading", account.cash + account.position * self.first_value)]
