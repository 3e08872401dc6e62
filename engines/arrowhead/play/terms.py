"""The settings, roles and messages of the Tokyo games."""

from decimal import Decimal
from typing import Annotated, Final

from msgspec import Meta

from engines.arrowhead import Rules, View
from engines.messages import Command, Event, Record, Refused, Side
from engines.simulation.messages import Facts
from engines.simulation.views import SeatView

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


Seat = SeatView[Settings, View]


class PullInjected(Command, frozen=True):
    """Have the script cancel the instructor's orders, whose ids differ from group to group."""


class InjectedPulled(Event, frozen=True):
    orders: int


class WrongSideForRole(Refused, frozen=True):
    side: Side


class BeyondAllowance(Refused, frozen=True):
    """`free` shares are neither traded nor on order."""

    free: int
    on_order: int


class BeforeClientOrder(Refused, frozen=True):
    pass


def worths_in(brief: Facts) -> list[Decimal]:
    """What each of a trader's shares is worth to them, in the order of trading."""
    return [Decimal(worth) for worth in brief["worths"].split()]


def worths_left(view: Seat) -> list[Decimal]:
    return worths_in(view.brief)[view.score.volume :]


def awaits_client(role: str, now_ms: int, settings: Settings) -> bool:
    return role in BROKERS and now_ms < settings.news_second * 1000
