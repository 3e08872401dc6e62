"""What a student can do in a period, as the phone offers it. Robots make the same moves."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Final

from engines.arrowhead import Amend, Order
from engines.arrowhead.play.draws import HEADLINE_STEPS, headline_step
from engines.arrowhead.play.messages import Headline
from engines.arrowhead.play.settings import OWNERS, SIDES, Settings
from engines.arrowhead.play.view import Seat, worths_left
from engines.messages import Cancel, Command, Side

LADDER_BUTTONS: Final = 8
"""From a share's worth to 7 yen better."""


def headline_limits(headline: Headline, settings: Settings) -> list[Decimal]:
    """From a step behind the old worth to a step past the largest claim, lowest first."""
    step = headline_step(settings) * (1 if headline.change > 0 else -1)
    before = Decimal(round(headline.before))
    return sorted(before + step * count for count in range(-1, HEADLINE_STEPS + 2))


def nearest_limit(headline: Headline, settings: Settings, side: Side, price: Decimal) -> Decimal:
    """Of two as near, the more eager, since trading earns a commission."""
    limits = headline_limits(headline, settings)
    return min(limits, key=lambda limit: (abs(limit - price), -side.sign * limit))


def choices(view: Seat) -> list[Decimal | None]:
    """The limits on the phone's buttons, in reading order. None is "any price"."""
    worths, side = worths_left(view), SIDES[view.role]
    if not worths:
        return []
    if view.period and view.period.headline:
        return [*headline_limits(view.period.headline, view.settings), None]
    edge = Decimal(round(worths[0]))
    limits = sorted((edge - side.sign * gain for gain in range(LADDER_BUTTONS)), reverse=True)
    return [*limits] if view.settings.within_values and view.role in OWNERS else [None, *limits]


def set_limit(view: Seat, price: Decimal | None) -> Sequence[Command]:
    """Order all the shares left at this limit, or move the open order there."""
    left, side = len(worths_left(view)), SIDES[view.role]
    if not left:
        return ()
    if price is not None:
        price = within_limits(view, price)
    if not view.market.orders:
        return (Order("", side, left, price),)
    order = view.market.orders[0]
    if order.price == price:
        return ()
    if price is None:  # the exchange cannot turn a limit order into a market order
        return (Cancel(order.id), Order("", side, order.quantity))
    return (Amend(order.id, price),)


def within_limits(view: Seat, price: Decimal) -> Decimal:
    limits = view.market.limits
    return min(max(Decimal(round(price)), limits.low), limits.high)


def less_eager(side: Side, *prices: Decimal) -> Decimal:
    return min(prices) if side is Side.BUY else max(prices)


def best_facing(view: Seat) -> Decimal | None:
    """The best price that the other side has named."""
    depth = view.market.sells if SIDES[view.role] is Side.BUY else view.market.buys
    return depth.levels[0].price if depth.levels else None
