"""The commands, events and refusals that the Tokyo games add to the exchange's."""

from decimal import Decimal
from enum import StrEnum
from typing import Final

from engines.messages import Command, Event, Record, Refused, Side


class Source(StrEnum):
    OFFICIAL = "official"
    PRESS = "press"
    RUMOUR = "rumour"


CHANCE_TRUE: Final = {
    Source.OFFICIAL: Decimal(1),
    Source.PRESS: Decimal("0.5"),
    Source.RUMOUR: Decimal("0.2"),
}


class Headline(Record, frozen=True):
    """A claim that a share, worth `before` until now, is worth `change` more."""

    source: Source
    before: Decimal
    change: Decimal

    @property
    def claimed(self) -> Decimal:
        return self.before + self.change

    @property
    def expected(self) -> Decimal:
        return self.before + self.change * CHANCE_TRUE[self.source]


class BeginPeriod(Command, frozen=True):
    """In a call, orders gather for an auction at the period's end."""

    seconds: int
    is_call: bool = False
    headline: Headline | None = None


class EndPeriod(Command, frozen=True):
    pass


class SkipAhead(Command, frozen=True):
    """Run the market's clock on, while the round's stands still."""

    span_ms: int


class PeriodBegan(Event, frozen=True):
    number: int


class ValueDealt(Event, frozen=True):
    """What each of a trader's shares is worth in this period, before any headline."""

    trader: str
    worth: Decimal


class PeriodEnded(Event, frozen=True):
    """Every worth that was dealt has moved by `shift`, through news or a true headline."""

    number: int
    shift: Decimal


class PullInjected(Command, frozen=True):
    """Withdraw the instructor's orders. Their ids differ from group to group, so each group's
    script cancels its own at the next second."""


class InjectedPulled(Event, frozen=True):
    orders: int


class WrongSideForRole(Refused, frozen=True):
    side: Side


class BeyondAllowance(Refused, frozen=True):
    """The order is for more than the trader may still trade. `free` shares would be accepted."""

    free: int
    on_order: int


class BeforeClientOrder(Refused, frozen=True):
    pass


class BetweenPeriods(Refused, frozen=True):
    pass


class BeyondValue(Refused, frozen=True):
    """The order could trade at a price worse than `worth`, as a market order always could."""

    side: Side
    worth: Decimal
