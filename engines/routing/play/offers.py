"""What each way of sending an order would earn at a given set of offers."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Final

from engines.messages import Record
from engines.routing import Direct, Route, Status, System, Venue, View
from engines.routing.play.settings import Settings, Ways, way_of, whole_units
from engines.routing.venues import DIRECT_VENUES, PTS_VENUES

DARK_SAVING: Final = Decimal(1)
"""In a round with turns, how many yen below the TSE's offer the dark pool sells."""


class Offer(Record, frozen=True):
    venue: Venue
    price: Decimal
    quantity: int


class Estimate(Record, frozen=True):
    """What one way buys, and its gain in yen against the benchmark, after commission."""

    way: Ways
    venue: Venue | None
    """The one that is named, by hand."""
    shares: int
    gain: Decimal


def usual_dark_shares(settings: Settings) -> int:
    return whole_units(settings.shares / 4)


def is_trading(view: View) -> bool:
    return view.tse.in_zaraba and System.TSE not in view.down


def is_normal(view: View) -> bool:
    return is_trading(view) and not view.down and not any(each.delay_ms for each in view.venues)


def standing(view: View) -> tuple[Offer, ...]:
    """The offers that this view holds on open venues. Each venue's are cheapest first."""
    return tuple(
        Offer(each.venue, level.price, level.quantity)
        for each in view.venues
        if each.status is Status.OPEN
        for level in each.sells
    )


def benchmark_of(offers: Sequence[Offer]) -> Decimal | None:
    return next((offer.price for offer in offers if offer.venue is Venue.TSE), None)


def as_expected(offers: Sequence[Offer], settings: Settings) -> list[Offer]:
    """The offers as a customer knows them: the lit ones, and what the dark pool usually has."""
    known = [offer for offer in offers if offer.venue is not Venue.R_CROSS]
    if benchmark := benchmark_of(offers):
        known.append(Offer(Venue.R_CROSS, benchmark - DARK_SAVING, usual_dark_shares(settings)))
    return known


def estimate(
    offers: Sequence[Offer], way: Ways, venue: Venue | None, shares: int, settings: Settings
) -> Estimate:
    """By hand, a private market sells only its best offer, as the button beside it asks."""
    benchmark = benchmark_of(offers) or Decimal(0)
    reached = [offer for offer in offers if offer.venue is (venue or Venue.TSE)]
    if way is not Ways.HAND:
        away = PTS_VENUES if way is Ways.PRICE else (Venue.R_CROSS,)
        cheap = [offer for offer in offers if offer.venue in away and offer.price <= benchmark]
        reached = sorted(cheap + reached, key=lambda offer: offer.price)
    elif venue is not Venue.TSE:
        reached = reached[:1]
    bought, value = 0, Decimal(0)
    for offer in reached:
        taken = min(shares - bought, offer.quantity)
        bought += taken
        value += taken * offer.price
    is_free = way is Ways.R_CROSS or (way is Ways.HAND and settings.free_by_hand)
    commission = 0 if is_free else value * settings.commission
    return Estimate(way, venue, bought, benchmark * bought - value - commission)


def estimates(offers: Sequence[Offer], shares: int, settings: Settings) -> list[Estimate]:
    """Of every way that the round allows and that would buy something, the routers first."""
    ways: list[tuple[Ways, Venue | None]] = [(Ways.PRICE, None), (Ways.R_CROSS, None)]
    ways += [(Ways.HAND, venue) for venue in DIRECT_VENUES]
    if benchmark_of(offers) is None:
        return []
    found = (
        estimate(offers, way, venue, shares, settings)
        for way, venue in ways
        if settings.ways.allows(way)
    )
    return [each for each in found if each.shares]


def other_ways(view: View, order: Route | Direct, settings: Settings) -> tuple[Estimate, ...]:
    """The routers that this order did not use, and the best private market that had it all."""
    if not is_normal(view):
        return ()
    used = way_of(order), order.venue if isinstance(order, Direct) else None
    others = [
        each
        for each in estimates(as_expected(standing(view), settings), order.quantity, settings)
        if each.shares == order.quantity and (each.way, each.venue) != used
    ]
    by_hand = [each for each in others if each.venue in PTS_VENUES]
    best_by_hand = sorted(by_hand, key=lambda each: each.gain)[-1:]
    return (*(each for each in others if each.way is not Ways.HAND), *best_by_hand)
