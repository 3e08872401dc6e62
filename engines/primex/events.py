"""What happens in Primex. Prices and money are in dollars.

An `order` field is an order's id. An `auction` field is the label, such as "#1", by which the crowd
knows an exposed order, since an id may give its owner away; it is "" for an order never exposed.
"""

from decimal import Decimal
from enum import StrEnum
from typing import Final

from engines.messages import COMMON_EVENTS, Event, Record, Side, Traded
from engines.primex.refusals import REFUSALS


class How(StrEnum):
    """How a trade came about."""

    PRI = "pri"
    MIDPOINT = "midpoint"
    AT_LIMIT = "at_limit"  # two orders met, and the later one's limit fell short of the midpoint
    GO_ALONG = "go_along"
    RESPONSE = "response"
    TWO_CENT_MATCH = "two_cent_match"
    TWO_CENT_BALANCE = "two_cent_balance"
    HALF_MATCH = "half_match"
    HALF_BALANCE = "half_balance"
    BLOCK_MATCH = "block_match"
    BLOCK_BALANCE = "block_balance"
    GUARANTEE = "guarantee"
    ROUTED = "routed"
    CROSS = "cross"
    UNDISCLOSED = "undisclosed"


class Obstacle(StrEnum):
    """Why shares on offer did not trade."""

    LIMIT = "limit"
    MIN_IMPROVEMENT = "min_improvement"
    TWO_CENT = "two_cent"
    PER_AUCTION = "per_auction"
    HALF_USED = "half_used"
    FILLED = "filled"
    UNDISCLOSED = "undisclosed"


class Ending(StrEnum):
    FILLED = "filled"
    TIME_UP = "time_up"
    HALF_USED = "half_used"
    CANCELLED = "cancelled"
    DAY_ENDED = "day_ended"
    UNDISCLOSED = "undisclosed"


class Filled(Traded, frozen=True):
    """A trade in the auction of `order`, whose customer is on `side`. Of two orders that meet,
    that is the earlier. `buyer` and `seller` are traders' names; the other market has none."""

    order: str
    auction: str
    side: Side
    how: How
    bid: Decimal
    ask: Decimal
    improvement: Decimal  # per share, for `order`
    buyer: str
    seller: str
    fee: Decimal = Decimal(0)
    payer: str | None = None  # an id


class Quoted(Event, frozen=True):
    bid: Decimal
    bid_size: int
    ask: Decimal
    ask_size: int


class Indicated(Event, frozen=True):
    """An indication was accepted. `price` follows the quote from now on."""

    id: str
    side: Side
    quantity: int
    price: Decimal


class AuctionStarted(Event, frozen=True):
    """An order's balance was exposed to the crowd."""

    order: str
    auction: str
    side: Side
    quantity: int
    ends_ms: int


class AuctionEnded(Event, frozen=True):
    """An exposed order is no longer open to the crowd. What becomes of its `balance` follows."""

    order: str
    auction: str
    ending: Ending
    balance: int | None


class PassedOver(Event, frozen=True):
    """`order` did not trade (further) with an indication or another order, `interest`, because of
    a condition set by the id `set_by`."""

    order: str
    interest: str
    price: Decimal
    obstacle: Obstacle
    set_by: str


class Lapsed(Event, frozen=True):
    """The part of a response that did not trade."""

    id: str
    order: str
    auction: str
    quantity: int
    price: Decimal
    obstacle: Obstacle


class CrossChallenged(Event, frozen=True):
    """PRIs offer `order`, one side of a clean cross, `quantity` shares better than the midpoint."""

    order: str
    quantity: int
    needed: int


class Returned(Event, frozen=True):
    id: str
    quantity: int


class Expired(Event, frozen=True):
    id: str
    quantity: int


class SmallOrderTest(Record, frozen=True):
    """How many of a PAMM's small orders it has sent to Primex."""

    sent: int
    total: int
    required_percent: int

    @property
    def passed(self) -> bool:
        return self.sent * 100 >= self.total * self.required_percent


class Diverted(Event, frozen=True):
    trader: str
    quantity: int
    test: SmallOrderTest


class WatchChanged(Event, frozen=True):
    trader: str
    watching: bool


class CreditLimitChanged(Event, frozen=True):
    trader: str
    limit: Decimal | None


class ClearingLimitChanged(Event, frozen=True):
    firm: str
    limit: Decimal | None


class DayEnded(Event, frozen=True):
    day: int


class Confirmation(Record, frozen=True, gc=False):
    """One side of one trade, with the trader on the other side named."""

    id: str
    side: Side
    quantity: int
    price: Decimal
    counterparty: str


class Statement(Event, frozen=True):
    """The day of a trader who traded. `fee_share` is what a PAMM receives."""

    trader: str
    day: int
    trades: tuple[Confirmation, ...]
    fees: Decimal
    fee_share: Decimal


EVENTS: Final[tuple[type[Event], ...]] = (
    *COMMON_EVENTS,
    *REFUSALS,
    Filled,
    Quoted,
    Indicated,
    AuctionStarted,
    AuctionEnded,
    PassedOver,
    Lapsed,
    CrossChallenged,
    Returned,
    Expired,
    Diverted,
    WatchChanged,
    CreditLimitChanged,
    ClearingLimitChanged,
    DayEnded,
    Statement,
)
