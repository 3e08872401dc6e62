"""What an instructor may change in a Primex activity, and the numbers that stay fixed."""

from decimal import Decimal
from enum import StrEnum
from typing import Annotated, Final

from msgspec import Meta

from engines.messages import Record

CROWD: Final = "crowd"
CUSTOMER: Final = "customer"
MARKET_MAKER: Final = "pamm"

# The engine's names for traders who have no seat.
PUBLIC: Final = "public"
INFORMED: Final = "informed"
SHARED_PAMM: Final = "pamm-desk"
"""The engine knows its PAMMs from the start, so all seats in that role share this one."""

CENT: Final = Decimal("0.01")
FIRST_BID: Final = Decimal("20.00")
QUOTE_SIZE: Final = 1000
LOT: Final = 500
"""An ordinary order, and the most that one trader's responses may take of an auction."""
LARGE_LOTS: Final = 3
LARGE_PERCENT: Final = 15
LARGE_PERCENT_IF_INFORMED: Final = 85
LARGEST_MINIMUM_CENTS: Final = 3
UNFINISHED_CHARGE: Final = 2 * CENT
MAX_AUCTIONS: Final = 30
# Opposite orders trade with each other, which leaves the crowd nothing. So buyers and sellers come
# in waves, each of which has an empty turn.
TURNS_PER_WAVE: Final = 4


class Clue(StrEnum):
    """What marks an informed order."""

    NONE = "none"
    SIZE = "size"
    SENDER = "sender"
    BOTH = "both"


class Settings(Record, frozen=True):
    seconds_between_orders: Annotated[int, Meta(ge=1, le=60)] = 4
    spread_cents: Annotated[int, Meta(ge=4, le=50)] = 10
    minimums: bool = False
    indications: bool = False
    long_percent: Annotated[int, Meta(ge=0, le=100)] = 30
    """Of scripted orders, those exposed for 30 seconds instead of 15."""
    mixed_sizes: bool = False
    informed_percent: Annotated[int, Meta(ge=0, le=100)] = 0
    news_cents: Annotated[int, Meta(ge=1, le=50)] = 20
    disguised: bool = False
    position_limit: Annotated[int, Meta(ge=3000, le=100_000)] = 5000
    seconds_between_clients: Annotated[int, Meta(ge=5, le=120)] = 20
    robot_patience_seconds: Annotated[int, Meta(ge=0, le=12)] = 6
    own_costs: bool = False
    """Each wave deals every seat a private cost, and one client to each that sends orders."""
    one_crowd: bool = False
    """Customers and PAMMs have no clients, and respond as the crowd does."""
    step_cents: Annotated[int, Meta(ge=1, le=5)] = 1
    """Between one price button and the next. Costs and scripted minimums are in steps too."""
    orders_per_wave: Annotated[int, Meta(ge=1, le=TURNS_PER_WAVE - 1)] = 3
    crowd_per_lot: Annotated[int, Meta(ge=1, le=100)] = 8
    """An ordinary scripted order has one lot for every so many of the crowd."""
    clue: Clue = Clue.NONE
    """With one, it decides which orders are informed, and each is withdrawn after two turns."""

    @property
    def has_news(self) -> bool:
        return bool(self.informed_percent) or self.clue is not Clue.NONE

    @property
    def customers_may_ask(self) -> bool:
        return self.minimums or self.own_costs

    def large_percent(self, *, informed: bool) -> int:
        if not self.mixed_sizes:
            return 0
        return LARGE_PERCENT_IF_INFORMED if informed and not self.disguised else LARGE_PERCENT
