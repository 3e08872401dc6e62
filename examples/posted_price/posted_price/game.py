"""The live game. Students are sellers, and a shopper buys from the cheapest that they see."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from random import Random
from typing import Annotated

from msgspec import Meta

from engines.messages import Command, Record
from engines.simulation.game import Game
from engines.simulation.messages import Facts, ScoreLine
from engines.simulation.views import SeatView
from posted_price.engine import PostedPrice
from posted_price.messages import MAX_SHARES, Buy, Post, Setup, View

COST = 10
"""What each share costs its seller, in dollars. It is also a share's true value."""
MOST_PAID = 30
"""A shopper's limit is drawn evenly from `COST` to this."""
SELLERS_PER_SHOPPER = 3
"""One shopper comes each second for this many sellers."""


class Settings(Record, frozen=True):
    offers_seen: Annotated[int, Meta(ge=1, le=20)] = 1


Seat = SeatView[Settings, View]


def undercut(view: Seat, chance: Random) -> Iterator[Command]:
    """A robot. It goes just under a rival if shoppers compare, and otherwise names a high price."""
    rivals = [offer for offer in view.market.offers if offer.left and offer.trader != view.trader]
    price = chance.randint(COST + 4, MOST_PAID - 4)
    if rivals and view.settings.offers_seen > 1:
        below = int(min(offer.price for offer in rivals)) - 1
        price = min(price, below) if below > COST + 1 else COST + chance.randint(1, 4)
    yield Post("", Decimal(price), MAX_SHARES)


class PriceWar(Game[Settings, PostedPrice]):
    engine = PostedPrice
    settings_type = Settings
    seat_type = Seat
    roles = {"seller": (Post,)}
    levers = ()
    strategies = {"undercut": undercut}

    def __init__(self, settings: Settings, seed: str, length_ms: int) -> None:
        super().__init__(settings, seed, length_ms, PostedPrice(Setup()), Decimal(COST))

    def script(self) -> Iterator[Command]:
        for number in range(max(len(self.accounts) // SELLERS_PER_SHOPPER, 1)):
            chance = self.stream("shopper", self.now_ms, number)
            limit = chance.randint(COST, MOST_PAID)
            offers = [offer for offer in self.market.view().offers if offer.left]
            seen = chance.sample(offers, min(self.settings.offers_seen, len(offers)))
            best = min(seen, key=lambda offer: offer.price, default=None)
            if best and best.price <= limit:
                yield Buy("", best.id)

    def open_ids(self, trader: str) -> Sequence[str]:
        offers = self.market.view(trader).offers
        return [offer.id for offer in offers if offer.trader == trader and offer.left]

    def _brief(self, trader: str, role: str) -> Facts:
        return {"cost": str(COST), "most": str(MOST_PAID)}

    def _score_lines(self, trader: str) -> Iterator[ScoreLine]:
        account = self.accounts[trader]
        # The instructor may move the value in secret, so it counts only once the round is over.
        cost = self.value if self.is_finished else self.first_value
        yield ScoreLine("sales", account.cash)
        yield ScoreLine("cost", account.position * cost)
