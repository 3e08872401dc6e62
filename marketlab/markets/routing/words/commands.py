"""Sentences for the set-up and for what was asked."""

from collections.abc import Iterator

from django.utils.translation import gettext_lazy as _

from engines import routing
from engines.messages import Command, Side
from engines.routing import (
    Router,
)
from marketlab.kit.types import Text

OPENING = _(
    "The same stock also trades on five private markets (each called a PTS) and in R-Cross, a "
    "dark pool whose orders nobody can see. A broker's router can split an order among them. It "
    "compares their prices with the benchmark: the best price that the order could get on the "
    "exchange (the TSE). The day's low there starts at %(low)s, and its high at %(high)s."
)

_RESTS = {
    Side.BUY: _(
        "%(id)s: a market maker (a dealer) offers to buy %(quantity)s at %(price)s on %(venue)s."
    ),
    Side.SELL: _(
        "%(id)s: a market maker (a dealer) offers to sell %(quantity)s at %(price)s on %(venue)s."
    ),
}
_LIMIT_ORDERS = {
    Side.BUY: _("%(id)s: a customer wants to buy %(quantity)s at %(price)s or less."),
    Side.SELL: _("%(id)s: a customer wants to sell %(quantity)s at %(price)s or more."),
}
_MARKET_ORDERS = {
    Side.BUY: _("%(id)s: a customer wants to buy %(quantity)s at any price (a market order)."),
    Side.SELL: _("%(id)s: a customer wants to sell %(quantity)s at any price (a market order)."),
}
_ROUTERS = {
    Router.PRICE: _("The price router is to look for the best prices."),
    Router.R_CROSS: _("It goes to the zero-commission router, which tries R-Cross first."),
}
_STEPS: dict[type[Command], Text] = {
    routing.Outage: _("Take %(venue)s out of service."),
    routing.Restore: _("Put %(venue)s back in service."),
    routing.Delay: _("Set the delay on the way to %(venue)s to %(seconds)s."),
    routing.SetTime: _("Set the time of day to %(time)s."),
    routing.NextDay: _("Go to the next business day."),
}


def sentences(command: Command) -> list[Text]:
    """Empty for one of the TSE's own commands."""
    match command:
        case routing.Rest():
            return [_RESTS[command.side]]
        case routing.Direct() | routing.Route():
            return list(_customers_order(command))
    step = _STEPS.get(type(command))
    return [step] if step else []


def _customers_order(order: routing.Direct | routing.Route) -> Iterator[Text]:
    yield (_MARKET_ORDERS if order.price is None else _LIMIT_ORDERS)[order.side]
    if order.margin_close:
        yield _("It closes a position held on the broker's credit (margin).")
    elif order.margin:
        yield _("It opens a position on the broker's credit (margin).")
    if isinstance(order, routing.Route):
        yield _ROUTERS[order.router]
    elif order.next_day:
        yield _("It is to go straight to %(venue)s on the next business day.")
    else:
        yield _("It is to go straight to %(venue)s.")
