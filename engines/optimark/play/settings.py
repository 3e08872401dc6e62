"""The game's settings, its grid of prices, and the secret orders that it deals."""

from decimal import Decimal
from typing import Annotated, Final, NamedTuple

from msgspec import Meta

from engines.messages import Record, Side
from engines.optimark import COLUMN_SHARES, Profile
from engines.simulation.messages import Facts

CENT: Final = Decimal("0.01")
TICK: Final = Decimal("0.10")
OPENING_MIDPOINT: Final = Decimal("50.00")
QUOTE_TICKS: Final = 2
"""From the midpoint to the public bid, and to the offer."""
GRID_TICKS: Final = 3
"""From the midpoint to either edge of the grid. Seven rows fit a phone."""

SIDE_OF_ROLE: Final = {"buyer": Side.BUY, "seller": Side.SELL}


class Settings(Record, frozen=True):
    cycle_seconds: Annotated[int, Meta(ge=10, le=600)] = 30
    order_thousands: Annotated[int, Meta(ge=3, le=75)] = 30
    unfinished_cents: Annotated[int, Meta(ge=10, le=200)] = 40
    fee_cents: Annotated[int, Meta(ge=0, le=5)] = 1
    quote_thousands: Annotated[int, Meta(ge=1, le=50)] = 2
    new_orders: bool = False
    """Each cycle has its own client order, part urgent and part patient, and there is no charge."""
    entry_by_lot: bool = False
    fund_percent: Annotated[int, Meta(ge=0, le=200)] = 0
    """A keen outside fund's size, against all the orders that it could meet. With 0, none comes."""

    @property
    def order_sizes(self) -> tuple[int, ...]:
        """Small, usual and large, in shares."""
        step = self.order_thousands // 3
        return tuple((self.order_thousands + n * step) * COLUMN_SHARES for n in (-1, 0, 1))

    @property
    def limit_ticks(self) -> int:
        """How far past the midpoint, on the grid, trading is still no worse than not finishing."""
        return min(int((self.unfinished_cents - self.fee_cents) * CENT // TICK), GRID_TICKS)


class Order(NamedTuple):
    """What a desk has been told to trade. Nobody else knows it.

    With `new_orders`, `shares` counts what the desk traded for earlier clients too, so that
    `shares` less the desk's volume is what is left under either setting.
    """

    side: Side
    shares: int

    @classmethod
    def of(cls, brief: Facts) -> "Order":
        return cls(Side(brief["side"]), int(brief["shares"]))


def grid_prices(midpoint: Decimal) -> list[Decimal]:
    """Highest first."""
    return [midpoint - ticks * TICK for ticks in range(-GRID_TICKS, GRID_TICKS + 1)]


def conceding(side: Side, midpoint: Decimal, ticks: int) -> Decimal:
    """The price that is `ticks` worse than the midpoint for this side."""
    return midpoint + side.sign * ticks * TICK


def concession(side: Side, midpoint: Decimal, price: Decimal) -> int:
    """How many ticks worse than the midpoint a price is for this side."""
    return int(side.sign * (price - midpoint) / TICK)


def furthest_price(profile: Profile) -> Decimal:
    """The worst price for its owner that a profile accepts at all."""
    prices = (region.price for region in profile.regions if region.priority)
    return max(prices) if profile.side is Side.BUY else min(prices)
