"""The robots' strategies. None looks at which year's rules are in force."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from random import Random
from typing import Final

from engines.arrowhead import Amend, Order
from engines.arrowhead.play.moves import within_limits
from engines.arrowhead.play.settings import SIDES, awaits_client
from engines.arrowhead.play.view import Seat, worths_left
from engines.messages import Cancel, Command, Side
from engines.simulation.messages import Announced
from engines.simulation.views import Strategy

MAKER_DISTANCES: Final = (1, 3, 6, 9, 12, 15, 18, 21)  # yen from the reference price
INVESTOR_LOTS: Final = 12
MISPRICING: Final = 2
CHASER_LOTS: Final = 2
CHASE_MS: Final = 10_000


def hasty(view: Seat, chance: Random) -> Iterator[Command]:
    """Sends one market order for everything, whatever it is worth."""
    left = len(worths_left(view))
    if left and not view.market.orders and not awaits_client(view.role, view.now_ms, view.settings):
        yield Order("", SIDES[view.role], left)


def truthful(view: Seat, chance: Random) -> Iterator[Command]:
    """Names its values in an auction. In Zaraba it waits near the last price, conceding slowly."""
    sign = SIDES[view.role].sign
    prices = worths_left(view)
    if view.market.in_zaraba:
        going_price = view.market.reference + sign * round(3 * _elapsed(view) - 1)
        prices = [sign * min(sign * worth - 1, sign * going_price) for worth in prices]
    yield from _keep_orders_at(view, prices, 1)


def haggler(view: Seat, chance: Random) -> Iterator[Command]:
    """Asks a random margin on each share, which shrinks as the round runs out."""
    sign = SIDES[view.role].sign
    widest = view.settings.value_spread * (1 - _elapsed(view)) if view.market.in_zaraba else 3
    prices = [worth - sign * round(chance.uniform(0, widest)) for worth in worths_left(view)]
    yield from _keep_orders_at(view, prices, 1)


def careful(view: Seat, chance: Random) -> Iterator[Command]:
    """Sets a limit at what a share is worth, and gives up to half the charge as time runs out."""
    worths = worths_left(view)
    if worths and not awaits_client(view.role, view.now_ms, view.settings):
        concession = round(view.settings.unfinished_charge / 2 * _elapsed(view))
        price = worths[0] + SIDES[view.role].sign * concession
        yield from _keep_orders_at(view, [price], len(worths))


def impulsive(view: Seat, chance: Random) -> Iterator[Command]:
    """Tosses a coin between `hasty` and `careful`, and keeps to its choice."""
    orders = view.market.orders
    is_hasty = orders[0].price is None if orders else chance.random() < 0.5
    yield from (hasty if is_hasty else careful)(view, chance)


def maker(view: Seat, chance: Random) -> Iterator[Command]:
    """Keeps a thin book on both sides of the reference price, and reads no news."""
    yield from (Cancel(order.id) for order in view.market.orders)
    for side in Side:
        for distance in MAKER_DISTANCES:
            price = view.market.reference - side.sign * (distance + chance.randrange(2))
            yield Order("", side, int(view.brief["lot"]), within_limits(view, price))


def chaser(view: Seat, chance: Random) -> Iterator[Command]:
    """Follows fresh news with market orders."""
    if not view.news or view.now_ms - view.news[-1].time_ms > CHASE_MS:
        yield from (Cancel(order.id) for order in view.market.orders)
        return
    news = view.news[-1].event
    if isinstance(news, Announced) and news.change and not view.market.orders:
        side, lot = Side.BUY if news.change > 0 else Side.SELL, int(view.brief["lot"])
        if view.position * side.sign < CHASER_LOTS * lot:
            yield Order("", side, lot)


def investor(view: Seat, chance: Random) -> Iterator[Command]:
    """Once there is news or a wrong price, bids just under the true value and offers just over."""
    yield from (Cancel(order.id) for order in view.market.orders)
    worth, reach = round(Decimal(view.brief["worth"])), view.market.reach
    if not view.news and abs(view.market.reference - worth) <= MISPRICING:
        return
    quantity = INVESTOR_LOTS * int(view.brief["lot"])
    bid = min(Decimal(worth - chance.randint(1, 2)), reach.high)
    offer = max(Decimal(worth + chance.randint(1, 2)), reach.low)
    yield Order("", Side.BUY, quantity, within_limits(view, bid))
    yield Order("", Side.SELL, quantity, within_limits(view, offer))


def _elapsed(view: Seat) -> float:
    return view.now_ms / view.ends_ms


def _keep_orders_at(view: Seat, prices: Sequence[Decimal], quantity: int) -> Iterator[Command]:
    side = SIDES[view.role]
    wanted = sorted((within_limits(view, price) for price in prices), reverse=side is Side.BUY)
    orders = sorted(view.market.orders, key=lambda order: -side.sign * (order.price or 0))
    for order, price in zip(orders, wanted, strict=False):
        if order.price != price:
            yield Amend(order.id, price)
    for price in wanted[len(orders) :]:
        yield Order("", side, quantity, price)


STRATEGIES: Final[dict[str, Strategy]] = {
    strategy.__name__: strategy
    for strategy in (hasty, truthful, haggler, careful, impulsive, maker, chaser, investor)
}
