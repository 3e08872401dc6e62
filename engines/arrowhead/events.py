"""What happens on the exchange, and why. A price of None is a market order's."""

from decimal import Decimal
from enum import StrEnum
from typing import Final

from engines.messages import Event, Side, Traded


class Phase(StrEnum):
    PREOPEN = "preopen"
    CONTINUOUS = "continuous"  # a session is open, though it may be waiting for an Itayose
    LUNCH = "lunch"
    PRECLOSE = "preclose"
    HALTED = "halted"
    CLOSED = "closed"


class PhaseChanged(Event, frozen=True):
    """`scheduled` differs from `phase` only in a halt, which the day's timetable runs through."""

    phase: Phase
    previous: Phase
    scheduled: Phase


class Priority(StrEnum):
    """How an order ranks among those at its price."""

    TIME = "time"
    SIMULTANEOUS = "simultaneous"
    CLOSING = "closing"  # simultaneous too, but behind everything else


class Rested(Event, frozen=True):
    id: str
    side: Side
    price: Decimal | None
    quantity: int
    priority: Priority


class HeldForClose(Event, frozen=True):
    """An `on_close` order waits outside the book."""

    id: str
    quantity: int


class JoinedClose(Event, frozen=True):
    """An `on_close` order entered the book, or a `funari` order became a market order."""

    id: str
    side: Side
    price: Decimal | None
    quantity: int
    was_funari: bool


class Amended(Event, frozen=True):
    id: str
    price: Decimal | None
    quantity: int
    kept_priority: bool


class LapseCause(StrEnum):
    NOT_IMMEDIATE = "not_immediate"  # IOC, with nothing more that could trade now
    PRICE_GUARD = "price_guard"  # IOC, stopped where another order would have raised a quote
    OPENING_OVER = "opening_over"
    MORNING_OVER = "morning_over"
    DAY_OVER = "day_over"


class Lapsed(Event, frozen=True):
    id: str
    quantity: int
    cause: LapseCause


class Method(StrEnum):
    ZARABA = "zaraba"
    ITAYOSE = "itayose"
    STOP_ALLOCATION = "stop_allocation"
    SPECIAL_EXECUTION = "special_execution"


class Pricing(StrEnum):
    """Why a trade has its price."""

    OLDER_LIMIT = "older_limit"
    NEWER_LIMIT = "newer_limit"  # the older order is a market order
    REFERENCE = "reference"  # both are
    ONLY_VALID = "only_valid"
    NEAREST_REFERENCE = "nearest_reference"
    DAILY_LIMIT = "daily_limit"
    RANGE_EDGE = "range_edge"


class Trade(Traded, frozen=True):
    """`aggressor` is the side of the newer order in Zaraba. `dealt` is the side, if any, whose
    order got its shares by turn among simultaneous orders that could not all fill."""

    method: Method
    pricing: Pricing
    aggressor: Side | None = None
    dealt: Side | None = None


class Occasion(StrEnum):
    """What an auction is held for."""

    OPEN = "open"
    RESUMPTION = "resumption"
    QUOTE = "quote"
    AFTER_QUOTE = "after_quote"  # the first trade since a quote was withdrawn
    MORNING_CLOSE = "morning_close"
    CLOSE = "close"


class AuctionHeld(Event, frozen=True):
    """Its trades follow. `demand` and `supply` are the shares that accept the price."""

    occasion: Occasion
    method: Method
    pricing: Pricing
    price: Decimal
    demand: int
    supply: int
    reference: Decimal

    @property
    def volume(self) -> int:
        return min(self.demand, self.supply)


class Obstacle(StrEnum):
    """Why an auction gave no trade."""

    NO_CROSS = "no_cross"
    MARKET_ORDERS_UNFILLED = "market_orders_unfilled"
    NO_UNIT_FOR_OTHER_SIDE = "no_unit_for_other_side"  # condition (d) of 2009
    OUT_OF_RANGE = "out_of_range"
    TOO_FEW_UNITS = "too_few_units"  # 2009's stop allocation needs one for every participant
    HALTED = "halted"


class AuctionFailed(Event, frozen=True):
    """`low` to `high` were the prices allowed, and `price` is Itayose's, if it gave one."""

    occasion: Occasion
    obstacle: Obstacle
    low: Decimal
    high: Decimal
    price: Decimal | None = None


class QuoteKind(StrEnum):
    SPECIAL = "special"
    SEQUENTIAL = "sequential"


class QuoteCause(StrEnum):
    PRESSURE = "pressure"  # the book presses beyond one interval
    JUMP = "jump"  # the next Zaraba trade lay beyond one interval
    ORDER_BAND = "order_band"
    ANCHOR_BAND = "anchor_band"
    HELD_BAND = "held_band"  # the band of a sequential quote that ended early


class QuoteShown(Event, frozen=True):
    """`origin` is the price that the interval or band is measured from. `wanted` is where the
    book would trade or its best limit stands, and None if market orders cannot be filled."""

    kind: QuoteKind
    side: Side
    price: Decimal
    cause: QuoteCause
    origin: Decimal
    wanted: Decimal | None
    due_ms: int


class QuoteCap(StrEnum):
    """What keeps a quote from moving further."""

    DAILY_LIMIT = "daily_limit"
    BEST_LIMIT = "best_limit"


class QuoteRenewed(Event, frozen=True):
    """A quote fell due with no trade in reach, and a special quote took its place."""

    side: Side
    price: Decimal
    previous: Decimal
    previous_kind: QuoteKind
    due_ms: int
    cap: QuoteCap | None = None


class QuoteHeld(Event, frozen=True):
    """A special quote fell due and cannot move. Said once, until the book changes."""

    side: Side
    price: Decimal
    cap: QuoteCap


class QuoteEnd(StrEnum):
    TRADED = "traded"
    PRESSURE_GONE = "pressure_gone"
    HALT = "halt"
    SESSION_OVER = "session_over"


class QuoteWithdrawn(Event, frozen=True):
    kind: QuoteKind
    side: Side
    price: Decimal
    cause: QuoteEnd


class SweepPaused(Event, frozen=True):
    """In 2009, the wait before a sweep moves on from one price to the next."""

    last_price: Decimal
    next_price: Decimal
    due_ms: int


class BaseSource(StrEnum):
    LAST_TRADE = "last_trade"
    QUOTE = "quote"
    UNCHANGED = "unchanged"  # neither a trade nor a quote


class NextBaseSet(Event, frozen=True):
    price: Decimal
    source: BaseSource


OWN_EVENTS: Final[tuple[type[Event], ...]] = (
    PhaseChanged,
    Rested,
    HeldForClose,
    JoinedClose,
    Amended,
    Lapsed,
    Trade,
    AuctionHeld,
    AuctionFailed,
    QuoteShown,
    QuoteRenewed,
    QuoteHeld,
    QuoteWithdrawn,
    SweepPaused,
    NextBaseSet,
)
