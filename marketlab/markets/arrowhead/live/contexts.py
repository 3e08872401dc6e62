"""What the live templates are drawn from: the ladder, a student's ticket and the secrets."""

from decimal import Decimal
from itertools import groupby
from typing import Final, NamedTuple

from engines import arrowhead as tse
from engines.arrowhead.play.game import TokyoGame
from engines.arrowhead.play.settings import BROKERS, SIDES, Settings, awaits_client
from engines.arrowhead.play.view import Seat, worths_in
from engines.prices import MS_PER_SECOND
from engines.simulation.messages import HOST
from engines.simulation.views import PublicView
from marketlab.kit.types import Context

LADDER_ROWS: Final = 13
PRICES_SHOWN: Final = 5
TRADERS_SHOWN: Final = 40


class Lot(NamedTuple):
    """What one tap orders: one share with a private value, or a client's whole order."""

    worth: Decimal
    quantity: int
    order: tse.OpenOrder | None = None
    traded_at: Decimal | None = None


def ladder(view: PublicView[Settings, tse.View]) -> Context:
    market = view.market
    sells, buys = (
        {int(level.price): level.quantity for level in depth.levels}
        for depth in (market.sells, market.buys)
    )
    indicative = market.indicative
    is_gathering = market.phase is not tse.Phase.CONTINUOUS
    prices = (trade.price for _time_ms, trade in view.tape if isinstance(trade, tse.Trade))
    return {
        "market": market,
        "levels": [(p, sells.get(p, 0), buys.get(p, 0)) for p in sorted(sells | buys)],
        "focus": int(indicative.price if indicative and is_gathering else market.reference),
        "opens_ms": view.settings.preopen_seconds * MS_PER_SECOND,
        "rows": range(LADDER_ROWS),
        "trades": [price for price, _run in groupby(prices)][-PRICES_SHOWN:],
    }


def ticket(view: Seat) -> Context:
    if view.role not in SIDES:
        return {}
    side, worths, done = SIDES[view.role], worths_in(view.brief), view.score.volume
    orders = sorted(
        view.market.orders,
        key=lambda order: (order.price is not None, -side.sign * (order.price or 0)),
    )
    paid = [fill.price for fill in view.fills for _share in range(fill.quantity)]
    if view.role in BROKERS:
        left = len(worths) - done
        traded = [Lot(worths[0], done, traded_at=sum(paid, Decimal(0)) / done)] if done else []
        waiting = [Lot(worths[0], left, next(iter(orders), None))] if left else []
    else:
        traded = [Lot(worth, 1, traded_at=at) for worth, at in zip(worths, paid, strict=False)]
        placed = (order for order in orders for _share in range(order.quantity))
        waiting = [Lot(worth, 1, next(placed, None)) for worth in worths[done:]]
    unplaced = (lot for lot in waiting if lot.order is None)
    return {
        "side": side,
        "is_broker": view.role in BROKERS,
        "awaits_client": awaits_client(view.role, view.now_ms, view.settings),
        "news_ms": view.settings.news_second * MS_PER_SECOND,
        "lots": waiting + traded if view.role in BROKERS else traded + waiting,
        "next_lot": next(unplaced, waiting[-1] if waiting else None),
    }


def secrets(game: TokyoGame) -> Context:
    """Everyone's private values and orders, for the instructor."""
    traders = [name for name, account in game.accounts.items() if account.role in SIDES]
    return {
        "equilibrium": game.schedules().equilibrium(),
        "injected": game.market.view(HOST).orders,
        "traders": [
            {
                "trader": trader,
                "side": SIDES[game.accounts[trader].role],
                "worths": list(dict.fromkeys(game.worths(trader))),
                "traded": game.accounts[trader].volume,
                "orders": game.market.view(trader).orders,
            }
            for trader in traders[:TRADERS_SHOWN]
        ],
        "not_shown": max(len(traders) - TRADERS_SHOWN, 0),
    }
