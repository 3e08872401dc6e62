"""What the game refuses, beyond what the venues do."""

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Refused, Side
from engines.routing import Direct, Route
from engines.routing.play.messages import NothingLeftToBuy, NotThisWay, OnlyCashBuys, OrdersUsedUp
from engines.routing.play.settings import UNIT, Settings, way_of


def check_settings(settings: Settings) -> None:
    if settings.shares % UNIT:
        raise InputError(_("shares trade in units of %(unit)s"), "shares", unit=UNIT)


def check_order(
    order: Route | Direct, settings: Settings, *, shares_left: int, orders_sent: int
) -> Refused | None:
    is_special = isinstance(order, Direct) and (order.zero_plan or order.next_day)
    if order.side != Side.BUY or order.margin or order.margin_close or is_special:
        return OnlyCashBuys(order.id)
    if not settings.ways.allows(way_of(order)):
        return NotThisWay(order.id, settings.ways)
    if not shares_left:
        return NothingLeftToBuy(order.id, settings.shares)
    if orders_sent >= settings.orders:
        return OrdersUsedUp(order.id, settings.orders)
    return None
