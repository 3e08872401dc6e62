"""The same steps again, with one customer's order sent another way."""

from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import Final, NamedTuple

from django.utils.translation import gettext_lazy as _
from msgspec.structs import asdict

from engines import routing as sor
from engines.messages import Audience, Command
from engines.routing import Router, Venue
from marketlab.kit.types import Text
from marketlab.markets.arrowhead.timers import wait_until
from marketlab.markets.routing.journey import CustomerOrder

Way = Router | Venue
"""How an order is sent: through a router, or straight to a venue."""

WAYS: Final[dict[Way, Text]] = {
    Router.PRICE: _("Price router"),
    Router.R_CROSS: _("Zero-commission router"),
    Venue.TSE: _("TSE only"),
}


class Outcome(NamedTuple):
    way: Way
    receipt: sor.Receipt | None
    saving: Decimal | None
    """Against the TSE alone, commission included. None unless both traded as many shares."""


def way_of(order: CustomerOrder) -> Way:
    return order.router if isinstance(order, sor.Route) else order.venue


def sent_by(way: Way, order: CustomerOrder) -> CustomerOrder:
    if way == way_of(order):
        return order
    shared = ("id", "side", "quantity", "price", "margin", "margin_close", "trader")
    fields = {name: value for name, value in asdict(order).items() if name in shared}
    if isinstance(way, Router):
        return sor.Route(router=way, **fields)
    return sor.Direct(venue=way, **fields)


def is_travelling(market: sor.Routing, order_id: str) -> bool:
    orders = market.view(Audience.REFEREE).orders
    return any(order.travelling for order in orders if order.id == order_id)


def waits_until_landed(market: sor.Routing, order_id: str) -> Iterable[Command]:
    """The caller applies each wait before taking the next."""
    while is_travelling(market, order_id) and (due_ms := market.next_timer_ms()) is not None:
        yield wait_until(due_ms, market)


@lru_cache(maxsize=16)
def outcomes(setup: sor.Setup, steps: tuple[Command, ...], index: int) -> tuple[Outcome, ...]:
    """What the order that is `steps[index]` gets by each way."""
    receipts = {way: _receipt(setup, steps, index, way) for way in WAYS}
    plain = receipts[Venue.TSE]
    return tuple(
        Outcome(
            way,
            each,
            each.side.sign * (plain.net - each.net)
            if each and plain and each.filled == plain.filled
            else None,
        )
        for way, each in receipts.items()
    )


def _receipt(
    setup: sor.Setup, steps: tuple[Command, ...], index: int, way: Way
) -> sor.Receipt | None:
    order, market = steps[index], sor.Routing(setup)
    assert isinstance(order, CustomerOrder)
    swapped = (*steps[:index], sent_by(way, order), *steps[index + 1 :])
    events = [event for step in swapped for event in market.apply(step)]
    events += [e for wait in waits_until_landed(market, order.id) for e in market.apply(wait)]
    own = (e for e in reversed(events) if isinstance(e, sor.Receipt) and e.id == order.id)
    return next(own, None)
