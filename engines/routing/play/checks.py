"""What the game refuses, beyond what the venues do."""

from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Refused, Side
from engines.prices import MS_PER_SECOND
from engines.routing import Direct, Route
from engines.routing.play.messages import NothingLeftToBuy, NotThisWay, OnlyCashBuys, OrdersUsedUp
from engines.routing.play.settings import MIN_TURN_SECONDS, UNIT, Settings, way_of


def check_settings(settings: Settings, length_ms: int) -> None:
    if settings.shares % UNIT:
        raise InputError(_("shares trade in units of %(unit)s"), "shares", unit=UNIT)
    if 0 < settings.turn_seconds < MIN_TURN_SECONDS:
        template = _("a turn lasts at least %(seconds)s seconds, or 0 for a round without turns")
        raise InputError(template, "turn_seconds", seconds=MIN_TURN_SECONDS)
    if settings.turn_seconds * MS_PER_SECOND > length_ms:
        raise InputError(_("a turn cannot be longer than its round"), "turn_seconds")


def check_kind(order: Route | Direct, settings: Settings) -> Refused | None:
    is_special = isinstance(order, Direct) and (
        order.next_day or (order.zero_plan and not settings.free_by_hand)
    )
    if order.side != Side.BUY or order.margin or order.margin_close or is_special:
        return OnlyCashBuys(order.id)
    if not settings.ways.allows(way_of(order)):
        return NotThisWay(order.id, settings.ways)
    return None


def check_allowance(
    order: Route | Direct, settings: Settings, *, shares_left: int, orders_sent: int
) -> Refused | None:
    """For a round without turns."""
    if not shares_left:
        return NothingLeftToBuy(order.id, settings.shares)
    if orders_sent >= settings.orders:
        return OrdersUsedUp(order.id, settings.orders)
    return None
