"""The speed of the Tokyo Stock Exchange engine.

Continuous trading: one seeded flow of 200,000 instructions (about 55% limit orders, 35% cancels,
10% market orders) goes through `Arrowhead.apply` under the rules of 2024. A book of 2,000 orders
is laid down untimed, and the cancels hold it at that size. Prices stay within 20 yen of 2,900,
inside one renewal interval, so every guard is checked before every trade and none stops one.

The peers get the same flow in the same process. Each engine is timed from plain values to its
own results, so building its order object counts and parsing prices does not. Cancels name only
orders that are still open and market orders always fill, so the three do the same work; that they
trade the same number of shares is checked. pyorderbook has no market order and gets a limit that
every resting order meets. The engines take turns, and each keeps its best CPU time of three.

Depth: the same mix on a book held at ten times the size.
The auction: the `Open` step alone, on 100,000 crossing orders from 1,000 participants.
"""

import gc
import logging
from collections.abc import Callable
from decimal import Decimal
from importlib import import_module
from importlib.util import find_spec
from random import Random
from time import process_time
from typing import Any, NamedTuple, TypeAlias

from engines.arrowhead import Arrowhead, Open, Order, Rules, Setup, Start
from engines.messages import Cancel, Side, Traded

INSTRUCTIONS = 200_000
AUCTION_ORDERS = 100_000
RESTING_ORDERS = 2_000
REPEATS = 3

_CENTRE = 2_900
_REACH = 20
_UNIT = 100
_PARTICIPANTS = 1_000
_PRICES = {yen: Decimal(yen) for yen in range(_CENTRE - _REACH, _CENTRE + _REACH + 1)}


class Instruction(NamedTuple):
    """A cancel has no quantity, and a market order no price."""

    id: str
    buys: bool = False
    quantity: int = 0
    price: int = 0


class Flow(NamedTuple):
    book: list[Instruction]
    timed: list[Instruction]
    traded_shares: int


Feed: TypeAlias = Callable[[list[Instruction]], int]
"""Gives one engine a list of instructions, and returns the shares that traded."""


def measure(
    instructions: int = INSTRUCTIONS, auction_orders: int = AUCTION_ORDERS
) -> dict[str, float | None]:
    flow = _flow(instructions, RESTING_ORDERS)
    runs: dict[str, tuple[Callable[[], Feed], Flow]] = {
        "ours": (_ours, flow),
        "deep": (_ours, _flow(instructions, 10 * RESTING_ORDERS)),
    }
    peers = {"pyorderbook": _pyorderbook, "lightmatchingengine": _lightmatchingengine}
    runs |= {name: (start, flow) for name, start in peers.items() if find_spec(name)}
    rounds = [{name: _seconds(*run) for name, run in runs.items()} for _ in range(REPEATS)]
    best = {name: min(each[name] for each in rounds) for name in runs}
    return {
        "tse_orders_per_second": instructions / best["ours"],
        **{f"vs_{name}": best[name] / best["ours"] if name in best else None for name in peers},
        "tse_microseconds_per_order": best["ours"] / instructions * 1e6,
        "tse_microseconds_per_order_10x_depth": best["deep"] / instructions * 1e6,
        "tse_opening_auction_seconds": min(
            _auction_seconds(auction_orders) for _ in range(REPEATS)
        ),
    }


def _seconds(start: Callable[[], Feed], flow: Flow) -> float:
    feed = start()
    feed(flow.book)
    gc.collect()
    began = process_time()
    traded = feed(flow.timed)
    seconds = process_time() - began
    if traded != flow.traded_shares:
        raise RuntimeError(f"{start.__name__} traded {traded} shares, not {flow.traded_shares}")
    return seconds


def _flow(instructions: int, resting_orders: int) -> Flow:
    """Draws against a live market, and cancels whenever the book is larger than it began."""
    chance = Random(2010)
    market = _market(Start.CONTINUOUS)
    feed = _ours(market)
    entered: list[str] = []

    def limit_order(number: int, nearest: int) -> Instruction:
        buys = chance.random() < 0.5
        away = chance.randint(nearest, _REACH)
        entered.append(str(number))
        size = _UNIT * chance.randint(1, 10)
        return Instruction(str(number), buys, size, _CENTRE + (-away if buys else away))

    def draw(number: int, surplus_shares: int) -> Instruction:
        if chance.random() < 0.1:
            return Instruction(str(number), chance.random() < 0.5, _UNIT * chance.randint(1, 10))
        while surplus_shares > 0:
            place = chance.randrange(len(entered))
            entered[place], entered[-1] = entered[-1], entered[place]
            if market.remaining(order_id := entered.pop()):
                return Instruction(order_id)
        return limit_order(number, nearest=-5)

    book = [limit_order(-number - 1, nearest=1) for number in range(resting_orders)]
    feed(book)
    timed, traded, surplus_shares = [], 0, 0
    for number in range(instructions):
        timed.append(instruction := draw(number, surplus_shares))
        cancelled = market.remaining(instruction.id)
        shares = feed([instruction])
        traded += shares
        surplus_shares += instruction.quantity - cancelled - 2 * shares
        if not market.in_zaraba:
            raise RuntimeError("the flow raised a quote")
    return Flow(book, timed, traded)


def _market(start: Start) -> Arrowhead:
    return Arrowhead(Setup(Rules.TODAY, _PRICES[_CENTRE], _UNIT, phase=start))


def _ours(market: Arrowhead | None = None) -> Feed:
    apply = (market or _market(Start.CONTINUOUS)).apply
    sides = (Side.SELL, Side.BUY)

    def feed(instructions: list[Instruction]) -> int:
        traded = 0
        for order_id, buys, quantity, price in instructions:
            if not quantity:
                apply(Cancel(order_id))
                continue
            for event in apply(Order(order_id, sides[buys], quantity, _PRICES.get(price))):
                if isinstance(event, Traded):
                    traded += event.quantity
        return traded

    return feed


def _pyorderbook() -> Feed:
    # Importing it configures the root logger, unless that has a handler already.
    placeholder = logging.NullHandler()
    logging.root.addHandler(placeholder)
    peer = import_module("pyorderbook")
    logging.root.removeHandler(placeholder)
    book, make = peer.Book(), (peer.ask, peer.bid)
    any_price = (_CENTRE - _REACH, _CENTRE + _REACH)
    orders: dict[str, Any] = {}

    def feed(instructions: list[Instruction]) -> int:
        traded = 0
        for order_id, buys, quantity, price in instructions:
            if not quantity:
                book.cancel(orders[order_id])
                continue
            order = orders[order_id] = make[buys]("X", price or any_price[buys], quantity)
            book.match(order)
            traded += quantity - order.quantity
        return traded

    return feed


def _lightmatchingengine() -> Feed:
    peer = import_module("lightmatchingengine.lightmatchingengine")
    engine, sides = peer.LightMatchingEngine(), (peer.Side.SELL, peer.Side.BUY)
    numbers: dict[str, int] = {}

    def feed(instructions: list[Instruction]) -> int:
        traded = 0
        for order_id, buys, quantity, price in instructions:
            if not quantity:
                engine.cancel_order(numbers[order_id], "X")
                continue
            order, _trades = engine.add_order("X", price, quantity, sides[buys])
            numbers[order_id] = order.order_id
            traded += order.cum_qty
        return traded

    return feed


def _auction_seconds(orders: int) -> float:
    chance = Random(2024)
    market = _market(Start.PREOPEN)
    sides, prices = list(Side), [None, *_PRICES.values()]
    for number in range(orders):
        quantity, trader = _UNIT * chance.randint(1, 10), f"p{chance.randrange(_PARTICIPANTS)}"
        side, price = chance.choice(sides), chance.choice(prices)
        market.apply(Order(str(number), side, quantity, price, trader=trader))
    began = process_time()
    market.apply(Open())
    seconds = process_time() - began
    if not market.in_zaraba:
        raise RuntimeError("the market did not open")
    return seconds
