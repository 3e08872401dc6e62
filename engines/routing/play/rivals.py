"""Ways to play a round with turns. In a round without, each plays as `robots.sensible`."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from random import Random
from typing import Final

from engines.messages import Command, Side
from engines.routing import Direct, Route, Router, Venue
from engines.routing.play import offers, robots
from engines.routing.play.offers import Offer
from engines.routing.play.settings import BASE_PRICE, Ways
from engines.routing.play.view import CustomerView
from engines.routing.venues import DIRECT_VENUES, PTS_VENUES
from engines.simulation.messages import Pass
from engines.simulation.views import Strategy

_LATER_GAIN: Final = Decimal("0.9")
"""What `expert` expects on a share that it leaves for the next turn, up to half a block."""
_LARGE_SELLER_SAVING: Final = Decimal("3.5")

Choice = Callable[[CustomerView, Random], Command]
"""One turn's move."""


def can_move(view: CustomerView) -> bool:
    return (
        view.turn is not None
        and view.now_ms >= view.turn.opens_ms
        and view.shares_left > 0
        and not (view.has_sent or view.has_passed)
        and offers.is_trading(view.market)
        and bool(view.market.tse.sells.levels)
    )


def each_turn(choose: Choice) -> Strategy:
    def play(view: CustomerView, chance: Random) -> Iterable[Command]:
        if not view.settings.turn_seconds:
            return robots.sensible(view, chance)
        return [choose(view, chance)] if can_move(view) else []

    return play


def by_router(view: CustomerView, way: Ways, shares: int | None = None) -> Command:
    """Or by the only way that the round allows."""
    shares = shares or view.shares_left
    way = way if view.settings.ways is Ways.ANY else view.settings.ways
    if way is Ways.HAND:
        return Direct("", Venue.TSE, Side.BUY, shares)
    return Route("", Side.BUY, shares, router=Router(way))


def by_hand(view: CustomerView, offer: Offer) -> Command:
    limit = None if offer.venue is Venue.TSE else offer.price
    return Direct("", offer.venue, Side.BUY, view.shares_left, limit)


def best_offers(view: CustomerView) -> list[Offer]:
    """The rows of the phone's table."""
    best: dict[Venue, Offer] = {}
    for offer in offers.standing(view.market):
        best.setdefault(offer.venue, offer)
    return list(best.values())


def rule_of_thumb(view: CustomerView, _chance: Random) -> Command:
    """By hand if one venue has it all cheaply. Otherwise pay the commission only if most of the
    order is on offer at savings above it. Split a block unless bargains cover it, and wait
    if a large seller is due."""
    assert view.turn
    if view.turn.is_seller_due:
        return Pass()
    settings, left = view.settings, view.shares_left
    benchmark = view.market.tse.sells.levels[0].price
    private = [offer for offer in best_offers(view) if offer.venue in PTS_VENUES]
    can_wait = not view.turn.is_last
    enough = min(left, settings.half_block) if can_wait else left
    named = [
        offer
        for offer in private
        if offer.venue in DIRECT_VENUES
        and offer.quantity >= enough
        and benchmark - offer.price > offers.DARK_SAVING
    ]
    if named and settings.ways.allows(Ways.HAND):
        return by_hand(view, min(named, key=lambda offer: offer.price))
    fee = benchmark * settings.commission
    bargains = sum(offer.quantity for offer in private if benchmark - offer.price > fee)
    if not can_wait:
        return by_router(view, Ways.PRICE if 2 * bargains > left else Ways.R_CROSS)
    if bargains >= left:
        return by_router(view, Ways.PRICE)
    return by_router(view, Ways.PRICE if 2 * bargains > enough else Ways.R_CROSS, enough)


def by_arithmetic(view: CustomerView, _chance: Random) -> Command:
    """Works out what every button promises."""
    assert view.turn
    settings, left, is_last = view.settings, view.shares_left, view.turn.is_last
    is_seller_due = view.turn.is_seller_due
    known = offers.as_expected(offers.standing(view.market), settings)

    def of_the_rest(shares: int) -> Decimal:
        if is_last:
            return Decimal(-shares * settings.unfinished_yen)
        if is_seller_due:
            return shares * (_LARGE_SELLER_SAVING - BASE_PRICE * settings.commission)
        return min(shares, settings.half_block) * _LATER_GAIN

    options = offers.estimates(known, left, settings)
    if not is_last:
        halves = offers.estimates(known, min(left, settings.half_block), settings)
        options += [each for each in halves if each.way is not Ways.HAND]
    best = max(options, key=lambda each: each.gain + of_the_rest(left - each.shares))
    if best.gain + of_the_rest(left - best.shares) < of_the_rest(left):
        return Pass()
    if best.way is Ways.HAND:
        return by_hand(view, next(offer for offer in known if offer.venue is best.venue))
    return by_router(view, best.way, best.shares)


def either_router(view: CustomerView, chance: Random) -> Command:
    return by_router(view, chance.choice((Ways.PRICE, Ways.R_CROSS)))


def _with_lapses(choose: Choice, lapse_chance: float) -> Strategy:
    def move(view: CustomerView, chance: Random) -> Command:
        has_lapsed = chance.random() < lapse_chance
        return either_router(view, chance) if has_lapsed else choose(view, chance)

    return each_turn(move)


thoughtful: Final = each_turn(rule_of_thumb)
novice: Final = _with_lapses(rule_of_thumb, 0.85)
regular: Final = _with_lapses(rule_of_thumb, 0.25)
expert: Final = _with_lapses(by_arithmetic, 0.05)
