"""The settings and roles of the Tokyo games."""

from decimal import Decimal
from math import ceil
from typing import Annotated, Final

from msgspec import Meta

from engines.arrowhead import Rules
from engines.messages import Record, Side
from engines.prices import MS_PER_SECOND

# From 100 to 200 yen all three rule sets have the same tick (1) and interval (5), so rounds
# differ only in the rules that an activity is about.
BASE_PRICE: Final = Decimal(150)

OWNERS: Final = {"buyer": Side.BUY, "seller": Side.SELL}
"""Roles that have a private value for each share."""
BROKERS: Final = {"buying_broker": Side.BUY, "selling_broker": Side.SELL}
"""Roles that must finish a client's order, which arrives with the news."""
SIDES: Final = OWNERS | BROKERS
INVESTOR: Final = "investor"
"""The one role that is told the true value."""
BACKGROUND: Final = ("maker", "chaser", INVESTOR)
"""Roles that only supply the market's background of orders, and may trade on either side."""

SEN: Final = Decimal("0.01")
_LOTS_IN_CLASS_VOLUME: Final = 10


class Settings(Record, frozen=True):
    rules: Rules = Rules.TODAY
    shares: Annotated[int, Meta(ge=1, le=5)] = 3
    preopen_seconds: Annotated[int, Meta(ge=0, le=600)] = 0
    value_spread: Annotated[int, Meta(ge=3, le=20)] = 7
    overnight_move: Annotated[int, Meta(ge=0, le=20)] = 0
    news_second: Annotated[int, Meta(ge=0, le=600)] = 0
    news_change: Annotated[int, Meta(ge=-30, le=30)] = 0
    unfinished_charge: Annotated[int, Meta(ge=0, le=50)] = 8
    fee: Decimal = Decimal("0.1")
    period_seconds: Annotated[int, Meta(ge=0, le=120)] = 0
    """Above 0, the round is a series of periods, and each brings every trader new shares."""
    headline_size: Annotated[int, Meta(ge=0, le=15)] = 0
    """Above 0, each period starts with a headline that claims up to this many yen."""
    commission: Annotated[int, Meta(ge=0, le=10)] = 0
    """Yen that a broker earns for each share traded."""
    chaser_delay_seconds: Annotated[int, Meta(ge=0, le=120)] = 0
    quote_seconds: Annotated[int, Meta(ge=0, le=60)] = 0
    """Above 0, the market's clock skips whatever is left of a quote's wait after this long."""
    within_values: bool = False
    """Whether to refuse an order that could trade beyond its sender's private value."""


def background_lot(settings: Settings, traders: int) -> int:
    """The shares in a background robot's lot. It grows with the class, so that a large class
    moves the price no more than a small one."""
    return ceil(settings.shares * traders / _LOTS_IN_CLASS_VOLUME)


def awaits_client(role: str, now_ms: int, settings: Settings) -> bool:
    is_early = now_ms < settings.news_second * MS_PER_SECOND
    return role in BROKERS and is_early and not settings.period_seconds


def reward(settings: Settings, role: str) -> Decimal:
    """What trading a share adds to a score, apart from the gap between its worth and its price."""
    earned = settings.commission + settings.unfinished_charge if role in BROKERS else 0
    return earned - settings.fee


def gain_on(settings: Settings, role: str, worth: Decimal, traded: int, cost: Decimal) -> Decimal:
    """A period's score, if `traded` of its shares went for `cost` in all."""
    charge = settings.unfinished_charge * settings.shares if role in BROKERS else 0
    return SIDES[role].sign * (worth * traded - cost) + reward(settings, role) * traded - charge
