"""What a desk sees of the market."""

from decimal import Decimal
from typing import Final

from engines.messages import Record
from engines.optimark import Profile, Quote, events
from engines.optimark.play.settings import Settings
from engines.simulation.views import SeatView

CYCLES_KEPT: Final = 4


class SentProfile(Record, frozen=True):
    """An open profile."""

    profile: Profile
    time_ms: int
    traded: int = 0
    can_trade: bool = True


class CycleResult(Record, frozen=True):
    number: int
    time_ms: int
    shares_at: tuple[tuple[Decimal, int], ...]
    """Each price that traded, lowest first."""

    @property
    def volume(self) -> int:
        return sum(shares for _price, shares in self.shares_at)


class OrderResult(Record, frozen=True):
    """How a client order ended."""

    traded: int
    amount: Decimal
    """Paid or received for those shares."""
    gain: Decimal
    fund_limit: Decimal | None
    """The best price to which the fund on the other side would have gone."""


class DeskView(Record, frozen=True):
    quote: Quote
    next_cycle_ms: int
    cycles: tuple[CycleResult, ...]
    """The latest, oldest first."""
    profiles: tuple[SentProfile, ...]
    """The viewer's own, in order of entry."""
    last_order: OrderResult | None = None

    @property
    def midpoint(self) -> Decimal:
        return midpoint_of(self.quote)


Seat = SeatView[Settings, DeskView]


def midpoint_of(quote: Quote | events.QuoteSet) -> Decimal:
    return (quote.bid + quote.ask) / 2
