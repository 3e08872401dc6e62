"""The checks that orders, amendments and cancellations must pass. None changes the market."""

from decimal import Decimal

from engines.arrowhead import (
    TENTHS_PER_YEN,
    Amend,
    EmptyAmendment,
    MarketClosed,
    NothingToAmend,
    Order,
    QuantityIncrease,
)
from engines.arrowhead.grid import yen, yen_or_none
from engines.messages import IdInUse, NothingToCancel, Refused
from engines.routing.commands import Direct, Rest, Route
from engines.routing.events import Session
from engines.routing.exchange import LEG_MARK
from engines.routing.ledger import Ticket
from engines.routing.network import Network, Status
from engines.routing.refusals import (
    LimitOrdersOnly,
    OrderTooLarge,
    StillTravelling,
    VenueClosed,
    VenueDown,
    VenueHalted,
    VenueNotDirect,
)
from engines.routing.timetable import hours_of
from engines.routing.venue_rules import VenueRules, cap_yen
from engines.routing.venues import DIRECT_VENUES, Venue

NewOrder = Order | Rest | Direct | Route


def venue_of(order: NewOrder) -> Venue:
    return Venue(order.venue) if isinstance(order, Rest | Direct) else Venue.TSE


def is_for_next_day(network: Network, order: NewOrder) -> bool:
    if isinstance(order, Route):
        return network.exchange.closed
    return isinstance(order, Direct) and order.next_day


def check_order(network: Network, order: NewOrder) -> Refused | None:
    venue, next_day = venue_of(order), is_for_next_day(network, order)
    if order.id in network.ledger.tickets or LEG_MARK in order.id:
        return IdInUse(order.id)
    if isinstance(order, Direct) and venue not in DIRECT_VENUES:
        return VenueNotDirect(order.id, venue, DIRECT_VENUES)
    if order.price is None and venue is not Venue.TSE:
        return LimitOrdersOnly(order.id, venue)
    can_wait = next_day or isinstance(order, Route)
    if not can_wait and (refusal := _check_venue(network, order.id, venue)):
        return refusal
    if isinstance(order, Order):
        return network.exchange.market.check(order)
    rules = network.rules_at(venue, next_day=next_day)
    cap = None if isinstance(order, Rest) else cap_yen(order)
    return _check_price_and_size(rules, order.id, venue, order.price, order.quantity, cap)


def check_cancellation(network: Network, order_id: str) -> Refused | None:
    ticket = network.ledger.open.get(order_id)
    return _check_arrived(network, ticket) if ticket else NothingToCancel(order_id)


def check_amendment(network: Network, amend: Amend) -> Refused | None:
    ticket = network.ledger.open.get(amend.id)
    if ticket is None:
        return NothingToAmend(amend.id)
    if amend.price is None and amend.quantity is None:
        return EmptyAmendment(amend.id)
    if refusal := _check_arrived(network, ticket):
        return refusal
    price = yen_or_none(ticket.price) if amend.price is None else amend.price
    quantity = ticket.left if amend.quantity is None else amend.quantity
    if quantity > ticket.left:
        return QuantityIncrease(amend.id, ticket.left)
    wholly_held = ticket.held == ticket.left
    # A new price could trade. So could any change at the TSE, by setting off an Itayose.
    needs_venue = ticket.venue is Venue.TSE or price != yen_or_none(ticket.price)
    if (
        needs_venue
        and not wholly_held
        and (refusal := _check_venue(network, amend.id, ticket.venue))
    ):
        return refusal
    rules = network.rules_at(ticket.venue, next_day=ticket.first_day > network.timetable.day)
    cap = ticket.account.cap_yen if ticket.account else None
    return _check_price_and_size(rules, amend.id, ticket.venue, price, quantity, cap)


def _check_arrived(network: Network, ticket: Ticket) -> Refused | None:
    if ticket.travelling:
        return StillTravelling(ticket.id, ticket.arrives_ms - network.timetable.now_ms)
    return None


def _check_venue(network: Network, order_id: str, venue: Venue) -> Refused | None:
    match network.status(venue):
        case Status.DOWN:
            return VenueDown(order_id, venue)
        case Status.HALTED if venue is not Venue.TSE:  # the TSE gathers orders for its Itayose
            return VenueHalted(order_id, venue)
        case Status.CLOSED if venue is Venue.TSE:
            return MarketClosed(order_id)
        case Status.CLOSED if not (venue is Venue.R_CROSS and _day_goes_on(network)):
            return VenueClosed(order_id, venue, hours_of(venue))
    return None


def _day_goes_on(network: Network) -> bool:
    """Like the TSE, R-Cross gathers orders between its sessions, though nothing trades."""
    return network.timetable.session is Session.DAY and not network.exchange.closed


def _check_price_and_size(
    rules: VenueRules,
    order_id: str,
    venue: Venue,
    price: Decimal | None,
    quantity: int,
    cap: int | None,
) -> Refused | None:
    if price is not None and (refusal := rules.check_price(order_id, venue, price)):
        return refusal
    each = rules.valued_at(price)
    if refusal := rules.check_quantity(order_id, venue, each, quantity):
        return refusal
    if cap is None or each * quantity <= cap * TENTHS_PER_YEN:
        return None
    most = cap * TENTHS_PER_YEN // each
    most -= most % rules.unit(venue, each)
    return OrderTooLarge(order_id, yen(each), yen(each * quantity), Decimal(cap), most)
