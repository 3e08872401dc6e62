"""What happens between the venues, and why. The TSE's own events are arrowhead's."""

from decimal import Decimal
from enum import StrEnum
from typing import Final

from engines.arrowhead import PriceRange, Trade
from engines.messages import Event, Record, Side, Traded
from engines.routing.commands import Router, Weekday
from engines.routing.venues import System, Venue


class TseTrade(Trade, frozen=True):
    venue: Venue = Venue.TSE


class AwayTrade(Traded, frozen=True):
    """A trade on a PTS or in R-Cross, at the resting order's price. `held_to_quote` says that
    R-Cross moved that price to within the TSE's bid and offer."""

    venue: Venue
    aggressor: Side
    held_to_quote: bool = False


class Placed(Event, frozen=True):
    """An order rests on a PTS or in R-Cross."""

    id: str
    venue: Venue
    side: Side
    price: Decimal
    quantity: int


class HoldCause(StrEnum):
    NEXT_DAY = "next_day"
    TSE_DOWN = "tse_down"


class Held(Event, frozen=True):
    """The broker keeps these shares until the venue can take them."""

    id: str
    venue: Venue
    side: Side
    price: Decimal | None
    quantity: int
    cause: HoldCause


class ExpiryCause(StrEnum):
    HALT = "halt"
    SESSION_OVER = "session_over"
    OUTSIDE_LIMITS = "outside_limits"  # a held order, against the new day's limits
    VENUE_DOWN = "venue_down"  # a held order, when its day came


class Expired(Event, frozen=True):
    id: str
    venue: Venue
    quantity: int
    cause: ExpiryCause


class Criterion(StrEnum):
    """What must hold for any of an order to leave the TSE."""

    IN_HOURS = "in_hours"
    ROUTERS_UP = "routers_up"
    FEED_UP = "feed_up"
    NO_QUOTE = "no_quote"  # neither a special nor a sequential one
    NO_ITAYOSE = "no_itayose"
    HAS_BENCHMARK = "has_benchmark"
    WITHIN_DAY_RANGE = "within_day_range"
    NEAR_LAST_PRICE = "near_last_price"


class Check(Record, frozen=True):
    """One criterion, tested. `WITHIN_DAY_RANGE` and `NEAR_LAST_PRICE` compare `bound` with `price`,
    the worst at which a part would trade elsewhere. If no part would, `passed` is None."""

    criterion: Criterion
    passed: bool | None
    price: Decimal | None = None
    bound: Decimal | None = None


class StandIn(StrEnum):
    """Why price priority took an order that was meant for the R-Cross router."""

    MARGIN = "margin"
    STANDARD_TICKS = "standard_ticks"
    R_CROSS_DOWN = "r_cross_down"


class Part(Record, frozen=True):
    """Shares sent to a venue, limited at `price`. A PTS gets one part for each of its prices."""

    venue: Venue
    quantity: int
    price: Decimal | None
    delay_ms: int = 0


class PassCause(StrEnum):
    DOWN = "down"
    NOTHING_OFFERED = "nothing_offered"
    WORSE_THAN_BENCHMARK = "worse_than_benchmark"
    BEYOND_LIMIT = "beyond_limit"
    OUTRANKED = "outranked"  # better prices, or earlier venues at its price, took everything
    BELOW_UNIT = "below_unit"
    OTHER_ROUTER = "other_router"  # this router never looks there
    DARK_FIRST = "dark_first"  # the TSE gets only what R-Cross misses
    CHECK_FAILED = "check_failed"


class PassedOver(Record, frozen=True):
    """`price` is the venue's best, where the router looked at it."""

    venue: Venue
    cause: PassCause
    price: Decimal | None = None


class Routed(Event, frozen=True):
    """A router's decision. Every venue is in `parts` or in `passed_over`."""

    id: str
    side: Side
    quantity: int
    price: Decimal | None
    router: Router
    stand_in: StandIn | None
    benchmark: Decimal | None
    checks: tuple[Check, ...]
    parts: tuple[Part, ...]
    passed_over: tuple[PassedOver, ...]


class MissCause(StrEnum):
    QUOTE_GONE = "quote_gone"
    NO_MATCH = "no_match"  # R-Cross had no more at the benchmark or better
    VENUE_DOWN = "venue_down"
    VENUE_STOPPED = "venue_stopped"  # by a halt, or by the end of its hours
    CHECK_FAILED = "check_failed"  # on arrival in R-Cross, whose prices follow the TSE's


class PartMissed(Event, frozen=True):
    """`quantity` of the `sent` shares found no trade, and go on to the TSE."""

    id: str
    venue: Venue
    price: Decimal
    sent: int
    quantity: int
    cause: MissCause


class Settlement(Record, frozen=True):
    """Days are business days, and the scenario's first is day 1."""

    trade_day: int
    day: int
    night: bool = False
    weekday: Weekday | None = None


class VenueFill(Record, frozen=True):
    venue: Venue
    quantity: int
    value: Decimal
    improvement: Decimal
    settlement: Settlement


class Receipt(Event, frozen=True):
    """A customer's order so far, in yen. `improvement` is None unless the order was routed."""

    id: str
    side: Side
    filled: int
    open: int
    value: Decimal
    commission: Decimal
    zero_plan: bool
    benchmark: Decimal | None
    improvement: Decimal | None
    fills: tuple[VenueFill, ...]

    @property
    def net(self) -> Decimal:
        """What a buyer pays or a seller receives, commission included."""
        return self.value + self.side.sign * self.commission


class WentDown(Event, frozen=True):
    system: System


class Restored(Event, frozen=True):
    system: System


class DelaySet(Event, frozen=True):
    venue: Venue
    delay_ms: int


class TimeSet(Event, frozen=True):
    time_of_day_ms: int


class Session(StrEnum):
    """The PTS venues' day."""

    EARLY = "early"
    DAY = "day"
    EVENING = "evening"
    NIGHT = "night"
    OVER = "over"


class SessionChanged(Event, frozen=True):
    """`base_price` and `limits` are those of the PTS venues from now on."""

    session: Session
    base_price: Decimal
    limits: PriceRange


class DayBegan(Event, frozen=True):
    day: int
    weekday: Weekday | None
    base_price: Decimal
    limits: PriceRange


OWN_EVENTS: Final[tuple[type[Event], ...]] = (
    TseTrade,
    AwayTrade,
    Placed,
    Held,
    Expired,
    Routed,
    PartMissed,
    Receipt,
    WentDown,
    Restored,
    DelaySet,
    TimeSet,
    SessionChanged,
    DayBegan,
)
