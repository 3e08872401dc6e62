"""The checks that an order or an amendment must pass. None of them changes the market."""

from engines.arrowhead.commands import Amend, Condition, Order
from engines.arrowhead.day import Day
from engines.arrowhead.events import Phase
from engines.arrowhead.listing import Listing
from engines.arrowhead.matcher import Matcher
from engines.arrowhead.refusals import (
    EmptyAmendment,
    Feature,
    FunariNeedsPrice,
    IocBeforeOpen,
    MarketClosed,
    NothingToAmend,
    NotInTheseRules,
    NotWholeUnits,
    OpeningOver,
    QuantityIncrease,
)
from engines.messages import IdInUse, Refused

_CLOSED = Phase.CLOSED


class EntryChecks:
    def __init__(self, listing: Listing, matcher: Matcher, day: Day) -> None:
        self._listing = listing
        self._matcher = matcher
        self._day = day

    def check_order(self, order: Order) -> Refused | None:
        listing, price = self._listing, order.price
        if order.id in self._day.entries:
            return IdInUse(order.id)
        if self._day.scheduled is _CLOSED:
            return MarketClosed(order.id)
        if order.quantity <= 0 or order.quantity % listing.unit:
            return NotWholeUnits(order.id, order.quantity, listing.unit)
        if order.condition and (refusal := self._check_condition(order)):
            return refusal
        if price is None or price in listing.known_prices:
            return None
        return listing.check_price(order.id, price)

    def check_amendment(self, amend: Amend) -> Refused | None:
        entry = self._day.entries.get(amend.id)
        if entry is None or not entry.left:
            return NothingToAmend(amend.id)
        if amend.quantity is not None:
            if amend.quantity <= 0 or amend.quantity % self._listing.unit:
                return NotWholeUnits(amend.id, amend.quantity, self._listing.unit)
            if amend.quantity > entry.left:
                return QuantityIncrease(amend.id, entry.left)
        if amend.price is not None:
            return self._listing.check_price(amend.id, amend.price)
        return EmptyAmendment(amend.id) if amend.quantity is None else None

    def _check_condition(self, order: Order) -> Refused | None:
        match order.condition:
            case Condition.IOC if not self._listing.rules.ioc:
                return NotInTheseRules(order.id, Feature.IOC)
            case Condition.IOC if self._day.scheduled in (Phase.PREOPEN, Phase.LUNCH):
                return IocBeforeOpen(order.id)
            case Condition.FUNARI if order.price is None:
                return FunariNeedsPrice(order.id)
            case Condition.ON_OPEN if not self._matcher.awaits_opening:
                return OpeningOver(order.id)
        return None
