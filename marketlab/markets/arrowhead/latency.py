"""What you saw against what you got: one market buy, arriving late in a book that keeps moving."""

from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import count
from random import Random
from typing import NamedTuple

from engines import arrowhead as tse
from engines.messages import Command, Side
from marketlab.kit.types import Context
from marketlab.markets.arrowhead.chart import Scale
from marketlab.markets.arrowhead.figures import average_price, cost_of, figure, shares_in
from marketlab.markets.arrowhead.ladder import ladder
from marketlab.markets.arrowhead.timers import wait_until

SETUP = tse.Setup(tse.Rules.ARROWHEAD, Decimal(500), unit=1, phase=tse.Start.CONTINUOUS)
QUANTITY = 10
MAX_DELAY_MS = 1000
DEFAULT_DELAY_MS = 400
MAX_SEED = 99
DEFAULT_SEED = 1
STEP_MS = 10
MOVE_CHANCE = 0.45
DEPTH_TICKS = 6  # with at least 2 shares per tick, the order always fills
ROWS = 6


class Instant(NamedTuple):
    """What the other traders did in one step of time, and the best offer afterwards."""

    time_ms: int
    commands: tuple[Command, ...]
    offer: Decimal


class Attempt(NamedTuple):
    """The book that the order found on arrival, and its trades there."""

    found: tse.View
    trades: list[tse.Trade]


def attempt(seed: int, delay_ms: int, limit: Decimal | None = None) -> Attempt:
    market = tse.Arrowhead(SETUP)
    for instant in moving_book(seed)[: delay_ms // STEP_MS + 1]:
        for command in instant.commands:
            market.apply(command)
    found = market.view()
    events = market.apply(tse.Order("you", Side.BUY, QUANTITY, limit))
    return Attempt(found, [event for event in events if isinstance(event, tse.Trade)])


def saw_and_got(seed: int, delay_ms: int) -> Context:
    saw, got = attempt(seed, 0), attempt(seed, delay_ms)
    limit = saw.trades[-1].price
    instants = moving_book(seed)
    passed = instants[: delay_ms // STEP_MS + 1]
    extra = cost_of(got.trades) - cost_of(saw.trades)
    return {
        "saw": _panel(saw),
        "got": _panel(got),
        "quantity": QUANTITY,
        "delay": figure(delay_ms),
        "extra": extra,
        "difference": figure(abs(extra)),
        "moves": sum(passed[at].offer != passed[at - 1].offer for at in range(1, len(passed))),
        "limit": figure(limit),
        "filled_at_limit": shares_in(attempt(seed, delay_ms, limit).trades),
        "path": _path(instants, passed[-1]),
    }


@lru_cache(maxsize=MAX_SEED)
def moving_book(seed: int) -> tuple[Instant, ...]:
    """Fast traders clear the best bid or offer, each as likely as the other, and others refill
    the book around the new price."""
    chance, market = Random(f"moving book/{seed}"), tse.Arrowhead(SETUP)
    ids = (f"fast-{number}" for number in count())

    def act(time_ms: int) -> Iterator[Command]:
        yield wait_until(time_ms, market)
        side = chance.choice(list(Side))
        if (best := market.best(side.opposite)) and chance.random() < MOVE_CHANCE:
            yield tse.Order(next(ids), side, best.quantity, best.price)
        view = market.view()
        held = {level.price for depth in (view.buys, view.sells) for level in depth.levels}
        for side in Side:
            for ticks in range(1, DEPTH_TICKS + 1):
                if (price := view.reference - side.sign * ticks) not in held:
                    yield tse.Order(next(ids), side, chance.randint(2, 6), price)

    instants = []
    for time_ms in range(0, MAX_DELAY_MS + 1, STEP_MS):
        commands = []
        for command in act(time_ms):
            market.apply(command)
            commands.append(command)
        instants.append(Instant(time_ms, tuple(commands), market.view().sells.levels[0].price))
    return tuple(instants)


def _panel(tried: Attempt) -> Context:
    top = tried.found.sells.levels[0].price + ROWS - 2
    prices = [top - ticks for ticks in range(ROWS)]
    return {
        "rows": ladder(SETUP, tried.found, prices, tried.trades).rows,
        "average": figure(average_price(tried.trades)),
    }


def _path(instants: tuple[Instant, ...], arrival: Instant) -> Context:
    scale = Scale.around((each.offer for each in instants), 0, 0)._replace(end_ms=MAX_DELAY_MS)

    def line(part: tuple[Instant, ...]) -> str:
        corners = [(scale.x(each.time_ms)[:-1], scale.y(each.offer)[:-1]) for each in part]
        return "M{} {}".format(*corners[0]) + "".join(f"H{x}V{y}" for x, y in corners[1:])

    def mark(instant: Instant) -> dict[str, str]:
        x, y = scale.x(instant.time_ms), scale.y(instant.offer)
        return {"x": x, "y": y, "price": figure(instant.offer)}

    return {
        "whole": line(instants),
        "passed": line(instants[: arrival.time_ms // STEP_MS + 1]),
        "sent": mark(instants[0]),
        "arrived": mark(arrival),
        "end": {"x": scale.x(MAX_DELAY_MS), "time": figure(MAX_DELAY_MS)},
    }
