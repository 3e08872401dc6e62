"""Three ways to play a round without turns. None is told which router is cheaper."""

from collections.abc import Iterator
from decimal import Decimal
from random import Random
from typing import Final, NamedTuple

from engines.messages import Command, Side
from engines.routing import Direct, Route, Router, Status, Venue
from engines.routing.play.settings import UNIT, Ways
from engines.routing.play.view import CustomerView
from engines.routing.venues import DIRECT_VENUES

_TURN_GAP_MS: Final = 4_000
"""An upper estimate of the time between a robot's turns, so that `steady` finishes early."""
_MS_PER_ORDER: Final = 9_000
"""The time that a robot keeps in hand for each order that it still has to send."""
_WORTH_SENDING: Final = Decimal("1.5")
"""The saving on a share, in yen, for which a patient customer acts early."""
_COST_OF_PUTTING_OFF: Final = Decimal("1.5")
"""Yen per share left unfilled. Those shares make the later orders larger, and so dearer."""


class _Choice(NamedTuple):
    order: Command
    saving: Decimal
    """What the visible offers promise on each share of a usual slice, before commission."""
    commission: Decimal


def careless(view: CustomerView, chance: Random) -> Iterator[Command]:
    """Buys everything with one market order."""
    if view.shares_left and view.orders_left:
        way = _any_way(view, chance)
        if way is Ways.HAND:
            yield Direct("", Venue.TSE, Side.BUY, view.shares_left)
        else:
            yield Route("", Side.BUY, view.shares_left, router=Router(way))


def steady(view: CustomerView, chance: Random) -> Iterator[Command]:
    """Sends equal slices at random moments, to the best place that it may use then."""
    is_due = chance.random() * (view.ends_ms - view.now_ms) < (view.orders_left + 1) * _TURN_GAP_MS
    if is_due and (choices := _choices(view, _any_way(view, chance))):
        yield max(choices, key=lambda choice: choice.saving).order


def sensible(view: CustomerView, chance: Random) -> Iterator[Command]:
    """Waits for good offers while there is time, and takes the way that looks cheapest."""
    if choices := _choices(view, view.settings.ways):
        best = max(choices, key=lambda choice: choice.saving - choice.commission)
        is_late = view.ends_ms - view.now_ms <= view.orders_left * _MS_PER_ORDER
        if is_late or best.saving >= _WORTH_SENDING:
            yield best.order


def _any_way(view: CustomerView, chance: Random) -> Ways:
    ways = view.settings.ways
    return chance.choice((Ways.HAND, Ways.PRICE, Ways.R_CROSS)) if ways is Ways.ANY else ways


def _choices(view: CustomerView, ways: Ways) -> list[_Choice]:
    tse = view.market.tse
    if not (view.shares_left and view.orders_left and tse.in_zaraba and tse.sells.levels):
        return []
    size = -(-view.shares_left // (view.orders_left * UNIT)) * UNIT
    benchmark = tse.sells.levels[0].price
    fee = benchmark * view.settings.commission

    def saving(offers: list[tuple[Decimal, int]]) -> Decimal:
        saved, wanted = Decimal(0), size
        for price, offered in offers:
            saved += (benchmark - price) * min(wanted, offered)
            wanted -= min(wanted, offered)
        return saved / size

    choices = []
    if ways.allows(Ways.PRICE):
        ladder = [(rung.price, rung.quantity) for rung in view.market.sells]
        choices.append(_Choice(Route("", Side.BUY, size), saving(ladder), fee))
    if ways.allows(Ways.R_CROSS):
        dark = Route("", Side.BUY, size, router=Router.R_CROSS)
        choices.append(_Choice(dark, Decimal(0), Decimal(0)))
    for each in view.market.venues if ways.allows(Ways.HAND) else ():
        if each.venue not in DIRECT_VENUES or each.status is not Status.OPEN or not each.sells:
            continue
        offers = [(level.price, level.quantity) for level in each.sells]
        if each.venue is Venue.TSE:
            choices.append(_Choice(Direct("", each.venue, Side.BUY, size), saving(offers), fee))
        elif view.orders_left > 1:  # the last order must be sure to finish
            order = Direct("", each.venue, Side.BUY, size, offers[0][0])
            put_off = max(size - offers[0][1], 0) * _COST_OF_PUTTING_OFF / size
            choices.append(_Choice(order, saving(offers[:1]) - put_off, fee))
    return choices
