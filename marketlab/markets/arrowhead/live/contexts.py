"""What the live templates are drawn from: the ladder, a student's ticket and the secrets."""

from decimal import Decimal
from itertools import groupby
from typing import Final, NamedTuple

from engines import arrowhead as tse
from engines.arrowhead.play.game import TokyoGame
from engines.arrowhead.play.messages import Source
from engines.arrowhead.play.moves import LADDER_BUTTONS, headline_limits
from engines.arrowhead.play.settings import BROKERS, OWNERS, SIDES, awaits_client, reward
from engines.arrowhead.play.view import Board, Period, Seat, Task, worths_in
from engines.prices import MS_PER_SECOND
from engines.simulation.messages import HOST
from marketlab.kit.money import YEN, money
from marketlab.kit.types import Context
from marketlab.markets.arrowhead.live.headlines import CHANCES, SOURCES, story

LADDER_ROWS: Final = 13
PRICES_SHOWN: Final = 5
TRADERS_SHOWN: Final = 40


class Lot(NamedTuple):
    """What one tap orders: one share with a private value, or a client's whole order."""

    worth: Decimal
    quantity: int
    order: tse.OpenOrder | None = None
    traded_at: Decimal | None = None


class Choice(NamedTuple):
    """A limit on offer after a headline, with a share's gain at that price in either case."""

    price: int
    if_true: str
    if_false: str


def ladder(view: Board) -> Context:
    market = view.market
    sells, buys = (
        {int(level.price): level.quantity for level in depth.levels}
        for depth in (market.sells, market.buys)
    )
    indicative = market.indicative
    is_gathering = market.phase is not tse.Phase.CONTINUOUS
    prices = (trade.price for _time_ms, trade in view.tape if isinstance(trade, tse.Trade))
    period = view.period
    is_call = bool(period and period.is_open and period.is_call and is_gathering)
    return _headline(period) | {
        "period": period,
        "has_headlines": view.settings.headline_size > 0,
        "is_call": is_call or market.phase is tse.Phase.PREOPEN,
        "has_short_quotes": view.settings.quote_seconds > 0,
        "market": market,
        "levels": [(p, sells.get(p, 0), buys.get(p, 0)) for p in sorted(sells | buys)],
        "focus": int(indicative.price if indicative and is_gathering else market.reference),
        "opens_ms": period.ends_ms if period else view.settings.preopen_seconds * MS_PER_SECOND,
        "rows": range(LADDER_ROWS),
        "trades": [price for price, _run in groupby(prices)][-PRICES_SHOWN:],
    }


def _headline(period: Period | None) -> Context:
    if not (period and (headline := period.headline)):
        return {}
    return {
        "headline": headline,
        "story": story(headline, period.number),
        "source": SOURCES[headline.source],
        "chance": CHANCES[headline.source],
        "was_true": period.verdict is not None
        and abs(period.verdict - headline.claimed) < abs(period.verdict - headline.before),
    }


def ticket(view: Seat) -> Context:
    if view.role not in SIDES:
        return {}
    return _period_ticket(view) if view.settings.period_seconds else _round_ticket(view)


def _period_ticket(view: Seat) -> Context:
    side, period, task = SIDES[view.role], view.period, view.task
    context = {
        "side": side,
        "in_periods": True,
        "has_headlines": view.settings.headline_size > 0,
        "is_bounded": view.settings.within_values and view.role in OWNERS,
        "period": period,
        "task": task,
        "order": next(iter(view.market.orders), None),
    }
    if not (period and task):
        return context
    return context | {
        "gain": money(task.gain, YEN, is_signed=True),
        "centre": round(task.worth) - side.sign * (LADDER_BUTTONS // 2 - 1),
        "choices": _choices(view, period, task),
        "is_certain": period.headline and period.headline.source is Source.OFFICIAL,
    }


def _choices(view: Seat, period: Period, task: Task) -> list[Choice]:
    if not (headline := period.headline):
        return []

    def gain(worth: Decimal, price: Decimal) -> str:
        amount = SIDES[view.role].sign * (worth - price) + reward(view.settings, view.role)
        return money(amount, YEN, is_signed=True)

    return [
        Choice(int(price), gain(task.worth + headline.change, price), gain(task.worth, price))
        for price in headline_limits(headline, view.settings)
    ]


def _round_ticket(view: Seat) -> Context:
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
                "worths": list(dict.fromkeys(game.current_worths(trader))),
                "traded": game.accounts[trader].volume,
                "orders": game.market.view(trader).orders,
            }
            for trader in traders[:TRADERS_SHOWN]
        ],
        "not_shown": max(len(traders) - TRADERS_SHOWN, 0),
    }
