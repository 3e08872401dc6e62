"""What OptiMark reports. A cycle's events come in this order:

CycleStarted
  until no attractor is left:
    QueuesRanked, AttractorFailed..., FailuresOmitted?,
    AttractorFilled, PriceImproved..., NoBetterPrice, Aggregated..., TradedThrough?, SplitWouldGain?
  NegotiationStarted
  until no pair is left:
    Negotiated, TradedThrough?
  Filled or LeftOver, for each profile that traded
CycleEnded
"""

from decimal import Decimal
from enum import StrEnum
from typing import Final

from engines.messages import COMMON_EVENTS, Event, Record, Side, Traded
from engines.optimark.commands import ProfileClass
from engines.optimark.refusals import REFUSALS


class QueueRow(Record, frozen=True):
    """Neighbours in a queue: one profile's sizes from `max` down to `min`, at one price."""

    id: str
    price: Decimal
    min: int
    max: int
    standing: bool
    class_: ProfileClass


class Share(Record, frozen=True):
    """Some of a profile's shares, and the furthest price to which it would go for them."""

    id: str
    quantity: int
    limit: Decimal


class FailureCause(StrEnum):
    NO_COUNTERPARTY = "no_counterparty"
    TOO_FEW_SHARES = "too_few_shares"
    SIZES_DO_NOT_FIT = "sizes_do_not_fit"


class Shortfall(Record, frozen=True):
    """How a walk down the opposite queue missed the size that it was after."""

    cause: FailureCause
    available: int
    """Every counterparty's largest size at the price, added up."""
    found: int
    stack: tuple[Share, ...]
    """The first of the counterparties that make up `found`."""


class Key(StrEnum):
    """What ranks the trades that are possible in negotiation, weightiest first."""

    MUTUAL_PRIORITY = "mutual_priority"
    STANDING = "standing"
    CLASS = "class"
    EARLIER_TIME = "earlier_time"
    LATER_TIME = "later_time"
    SIZE = "size"
    PRICE = "price"


class Stance(Record, frozen=True):
    """One side's view of a negotiated coordinate."""

    priority: Decimal
    standing: bool
    traded_before: int


class RunnerUp(Record, frozen=True):
    """The best of the other pairs, and the first key on which it lost."""

    buy: str
    sell: str
    mutual_priority: Decimal
    lost_on: Key


class QuoteSet(Event, frozen=True):
    bid: Decimal
    bid_size: int
    ask: Decimal
    ask_size: int


class ProfileEntered(Event, frozen=True):
    id: str
    side: Side
    quantity: int
    """The most that it can trade in all."""


class CycleStarted(Event, frozen=True):
    number: int
    scheduled: bool = False


class NothingChanged(Event, frozen=True):
    """Stands for both stages of a scheduled cycle that would repeat one with no trade."""


class QueuesRanked(Event, frozen=True):
    """The front of both queues, and how many rows lie behind."""

    buys: tuple[QueueRow, ...]
    sells: tuple[QueueRow, ...]
    more_buys: int = 0
    more_sells: int = 0


class Attraction(Event, frozen=True):
    """The head of a queue becomes the attractor. It was entered before `other_head`, the head of
    the other queue, which is None if that queue has none."""

    id: str
    side: Side
    price: Decimal
    other_head: str | None


class AttractorFailed(Attraction, frozen=True):
    """Every size from `max` down to `min` failed in turn, for the same reason."""

    min: int
    max: int
    shortfall: Shortfall


class FailuresOmitted(Event, frozen=True):
    count: int
    attractors: tuple[str, ...]
    """Who failed, in turn, without repeats. Listed only before a cycle's first trade."""


class AttractorFilled(Attraction, frozen=True):
    quantity: int
    stack: tuple[Share, ...]


class PriceImproved(Event, frozen=True):
    """The attractor moved `ticks` in its own favour, to `price`, and still fills `quantity`."""

    id: str
    price: Decimal
    ticks: int
    quantity: int
    stack: tuple[Share, ...]


class NoBetterPrice(Event, frozen=True):
    """At `price`, neither `quantity` nor any larger size of the attractor fills."""

    id: str
    price: Decimal
    quantity: int
    shortfall: Shortfall


class Aggregated(Traded, frozen=True):
    attractor: str
    volume: int
    """What the attractor traded with all its counterparties."""


class SplitWouldGain(Event, frozen=True):
    """The dollars that the attractor would gain if each share traded at its owner's limit."""

    id: str
    gain: Decimal
    parts: tuple[tuple[Decimal, int], ...]
    """Price and shares, the attractor's best price first."""


class NegotiationStarted(Event, frozen=True):
    pass


class Negotiated(Traded, frozen=True):
    buyer: Stance
    seller: Stance
    earlier: Side
    runner_up: RunnerUp | None
    tie_breaks: tuple[Key, ...]
    """SIZE and PRICE, where this pair had others that tied on every key before."""

    @property
    def mutual_priority(self) -> Decimal:
        return self.buyer.priority * self.seller.priority


class Printed(Traded, frozen=True):
    """A trade as traders and the public see it: no reason, and no name but the viewer's own."""


class TradedThrough(Event, frozen=True):
    """The trade at `price` left out orders on `side` that have standing at a better one."""

    price: Decimal
    side: Side
    left_out: tuple[Share, ...]


class Filled(Event, frozen=True):
    id: str
    quantity: int


class LeftOver(Event, frozen=True):
    id: str
    traded: int
    remaining: int
    can_trade: bool
    """False once every size left is under the profile's minimum."""


class CycleEnded(Event, frozen=True):
    number: int
    volume: int


class Expired(Event, frozen=True):
    id: str
    quantity: int


class DayEnded(Event, frozen=True):
    pass


class DayStarted(Event, frozen=True):
    pass


EVENTS: Final[tuple[type[Event], ...]] = (
    *COMMON_EVENTS,
    *REFUSALS,
    QuoteSet,
    ProfileEntered,
    CycleStarted,
    NothingChanged,
    QueuesRanked,
    AttractorFailed,
    FailuresOmitted,
    AttractorFilled,
    PriceImproved,
    NoBetterPrice,
    Aggregated,
    SplitWouldGain,
    NegotiationStarted,
    Negotiated,
    Printed,
    TradedThrough,
    Filled,
    LeftOver,
    CycleEnded,
    Expired,
    DayEnded,
    DayStarted,
)
