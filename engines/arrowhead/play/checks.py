"""What the Tokyo games refuse, beyond what the exchange does."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Final

from engines.arrowhead import Amend, OpenOrder, Order
from engines.arrowhead.play.messages import (
    BeforeClientOrder,
    BeyondAllowance,
    BeyondValue,
    WrongSideForRole,
)
from engines.arrowhead.play.settings import SEN, SIDES, Settings, awaits_client, background_lot
from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Refused, Side
from engines.prices import MS_PER_SECOND
from engines.simulation.game import Account

MAX_FEE: Final = 5
MIN_PERIOD_SECONDS: Final = 5
MAX_BACKGROUND_LOTS: Final = 200
"""The largest position that a background role may build, counting its open orders."""


def check_settings(settings: Settings, length_ms: int) -> None:
    if not 0 <= settings.fee <= MAX_FEE or settings.fee % SEN:
        raise InputError(_("it must be from 0 to %(most)s yen, to 0.01"), "fee", most=MAX_FEE)
    times = {
        "preopen_seconds": settings.preopen_seconds,
        "news_second": settings.news_second,
        "period_seconds": settings.period_seconds,
    }
    for name, seconds in times.items():
        if seconds * MS_PER_SECOND >= length_ms:
            raise InputError(
                _("it must be less than the round's %(seconds)s seconds"),
                name,
                seconds=length_ms // MS_PER_SECOND,
            )
    if 0 < settings.period_seconds < MIN_PERIOD_SECONDS:
        problem = _("it must be 0, or at least %(least)s seconds")
        raise InputError(problem, "period_seconds", least=MIN_PERIOD_SECONDS)
    if settings.headline_size and not settings.period_seconds:
        raise InputError(_("headlines need periods, so it must be above 0"), "period_seconds")
    if settings.headline_size and settings.preopen_seconds:
        raise InputError(_("a round of headlines has no bell, so it must be 0"), "preopen_seconds")


def check_order(
    order: Order,
    account: Account,
    settings: Settings,
    *,
    left: int,
    on_order: int,
    traders: int,
    now_ms: int,
) -> Refused | None:
    """The account has `left` shares to trade, `on_order` of them in its open orders. `traders` is
    the group's size."""
    if account.role not in SIDES:
        most = MAX_BACKGROUND_LOTS * background_lot(settings, traders)
        free = most - account.position * order.side.sign - on_order
    elif order.side is not SIDES[account.role]:
        return WrongSideForRole(order.id, SIDES[account.role])
    elif awaits_client(account.role, now_ms, settings):
        return BeforeClientOrder(order.id)
    else:
        free = left - on_order
    return BeyondAllowance(order.id, max(free, 0), on_order) if order.quantity > free else None


def check_value(
    command: Order | Amend, side: Side, orders: Sequence[OpenOrder], worths: Sequence[Decimal]
) -> Refused | None:
    """`worths` are those of the shares left. The most eager order trades first, so it is set
    against the first of them, and so on down."""
    if isinstance(command, Order):
        if command.price is None:
            return BeyondValue(command.id, side, worths[0])
        prices = [command.price] * command.quantity
    elif command.price is None:
        return None
    else:
        moved = sum(order.quantity for order in orders if order.id == command.id)
        prices = [command.price] * min(moved, command.quantity or moved)
    for order in orders:
        if order.id != command.id and order.price is not None:
            prices += [order.price] * order.quantity
    for price, worth in zip(sorted(prices, reverse=side is Side.BUY), worths, strict=False):
        if (price - worth) * side.sign > 0:
            return BeyondValue(command.id, side, worth)
    return None
