"""What the Tokyo games refuse, beyond what the exchange does."""

from typing import Final

from engines.arrowhead import Order
from engines.arrowhead.play.messages import BeforeClientOrder, BeyondAllowance, WrongSideForRole
from engines.arrowhead.play.settings import SEN, SIDES, Settings, awaits_client, background_lot
from engines.errors import InputError
from engines.errors import gettext_noop as _
from engines.messages import Refused
from engines.prices import MS_PER_SECOND
from engines.simulation.game import Account

MAX_FEE: Final = 5
MAX_BACKGROUND_LOTS: Final = 200
"""The largest position that a background role may build, counting its open orders."""


def check_settings(settings: Settings, length_ms: int) -> None:
    if not 0 <= settings.fee <= MAX_FEE or settings.fee % SEN:
        raise InputError(_("it must be from 0 to %(most)s yen, to 0.01"), "fee", most=MAX_FEE)
    times = {"preopen_seconds": settings.preopen_seconds, "news_second": settings.news_second}
    for name, seconds in times.items():
        if seconds * MS_PER_SECOND >= length_ms:
            raise InputError(
                _("it must be less than the round's %(seconds)s seconds"),
                name,
                seconds=length_ms // MS_PER_SECOND,
            )


def check_order(
    order: Order, account: Account, settings: Settings, *, on_order: int, traders: int, now_ms: int
) -> Refused | None:
    """`on_order` is the shares in the account's open orders, and `traders` the group's size."""
    if account.role not in SIDES:
        most = MAX_BACKGROUND_LOTS * background_lot(settings, traders)
        free = most - account.position * order.side.sign - on_order
    elif order.side is not SIDES[account.role]:
        return WrongSideForRole(order.id, SIDES[account.role])
    elif awaits_client(account.role, now_ms, settings):
        return BeforeClientOrder(order.id)
    else:
        free = settings.shares - account.volume - on_order
    return BeyondAllowance(order.id, max(free, 0), on_order) if order.quantity > free else None
