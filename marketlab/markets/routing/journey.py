"""Follows the latest customer's order: where its shares were sent, and what became of them."""

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal

from msgspec.structs import replace

from engines import routing as sor
from engines.messages import Event, Refused
from engines.routing import Venue
from marketlab.kit.timeline import Moment

RoutingMoment = Moment[sor.Setup, sor.View]
CustomerOrder = sor.Route | sor.Direct


@dataclass
class Journey:
    """One customer's order, with its shares counted by venue as its events are noted."""

    order: CustomerOrder
    turn_index: int
    decision: sor.Routed | None = None
    receipt: sor.Receipt | None = None
    sent: Counter[Venue] = field(default_factory=Counter)
    missed: Counter[Venue] = field(default_factory=Counter)
    taken: Counter[tuple[Venue, Decimal]] = field(default_factory=Counter)
    is_split_by_hand: bool = False

    def filled_on(self, venue: Venue) -> int:
        return sum(shares for (where, _price), shares in self.taken.items() if where is venue)

    def note(self, event: Event) -> None:
        name = self.order.id
        match event:
            case sor.TseTrade() | sor.AwayTrade() if name in (event.buy, event.sell):
                self.taken[event.venue, event.price] += event.quantity
            case sor.Routed() if event.id == name:
                self.decision = event
                for part in event.parts:
                    self.sent[part.venue] += part.quantity
            case sor.PartMissed() if event.id == name:
                self.missed[event.venue] += event.quantity
            case sor.Receipt() if event.id == name:
                self.receipt = event

    def join(self, part: "Journey") -> None:
        """Takes in an earlier part of an order that the customer split by hand."""
        self.is_split_by_hand = True
        self.order = replace(self.order, quantity=self.order.quantity + part.order.quantity)
        self.sent += part.sent
        self.taken += part.taken
        if self.receipt and part.receipt:
            self.receipt = _added(part.receipt, self.receipt)
        else:
            self.receipt = self.receipt or part.receipt


def part_id(trader: str, venue: str) -> str:
    """Direct orders with these ids, sent one after another, are drawn as one split order."""
    return f"{trader} ({venue})"


def latest_journey(moment: RoutingMoment) -> Journey | None:
    """Of the orders that the viewer may know, the last to be accepted or to trade on arrival."""
    landing_id = _landing_id(moment)
    for index, turn in reversed(list(enumerate(moment.turns))):
        order = turn.command
        if not isinstance(order, CustomerOrder) or not turn.is_own:
            continue
        if landing_id not in (None, order.id) or any(isinstance(e, Refused) for e in turn.events):
            continue
        journey = _followed(moment, order, index)
        for earlier in reversed(range(index)):
            part = moment.turns[earlier].command
            if not (
                _is_part(order, order) and isinstance(part, sor.Direct) and _is_part(part, order)
            ):
                break
            if not any(isinstance(event, Refused) for event in moment.turns[earlier].events):
                journey.join(_followed(moment, part, earlier))
        return journey
    return None


def _added(earlier: sor.Receipt, later: sor.Receipt) -> sor.Receipt:
    return replace(
        later,
        filled=earlier.filled + later.filled,
        open=earlier.open + later.open,
        value=earlier.value + later.value,
        commission=earlier.commission + later.commission,
        fills=earlier.fills + later.fills,
    )


def _is_part(order: CustomerOrder, last: CustomerOrder) -> bool:
    return (
        isinstance(order, sor.Direct)
        and order.side is last.side
        and order.id == part_id(last.trader or "", order.venue)
    )


def _followed(moment: RoutingMoment, order: CustomerOrder, index: int) -> Journey:
    journey = Journey(order, index)
    if isinstance(order, sor.Direct):
        journey.sent[order.venue] = order.quantity
    for later in moment.turns[index:]:
        for event in later.events:
            journey.note(event)
    return journey


def _landing_id(moment: RoutingMoment) -> str | None:
    """The routed order whose slow parts are landing now, though others were sent after it."""
    if isinstance(moment.command, CustomerOrder):
        return None
    routed = {turn.command.id for turn in moment.turns if isinstance(turn.command, sor.Route)}
    for event in reversed(moment.events):
        if found := routed.intersection(event.named_ids):
            return min(found)
    return None
