"""What each viewer may see: views of the market, and events with their secrets removed."""

from collections.abc import Callable
from decimal import Decimal

import msgspec

from engines.messages import HIDDEN, Cancelled, Event, Record, Traded
from engines.optimark import events
from engines.optimark.commands import CQS, Profile, Quote


class OpenProfile(Record, frozen=True):
    profile: Profile
    traded: int
    remaining: int
    can_trade: bool


class View(Record, frozen=True):
    now_ms: int
    is_open: bool
    cycles: int
    next_cycle_ms: int | None
    quote: Quote | None
    """With the sizes that cycles have not used up."""
    last_price: Decimal | None
    volume: int
    """Shares traded today."""
    profiles: tuple[OpenProfile, ...]
    """The viewer's own, in order of entry."""


def redact(event: Event, owns: Callable[[str], bool]) -> Event | None:
    """An event as one viewer may see it. Only the referee sees an event that is not named here."""
    match event:
        case Traded(buy, sell, price, quantity):
            return events.Printed(
                buy if owns(buy) else HIDDEN, sell if owns(sell) else HIDDEN, price, quantity
            )
        case events.TradedThrough(left_out=(first, *_)) if first.id == CQS:
            return msgspec.structs.replace(event, left_out=(first,))
        case (
            events.ProfileEntered()
            | events.Filled()
            | events.LeftOver()
            | events.Expired()
            | Cancelled()
        ):
            return event if owns(event.id) else None
        case (
            events.QuoteSet()
            | events.CycleStarted()
            | events.CycleEnded()
            | events.DayEnded()
            | events.DayStarted()
        ):
            return event
    return None
