"""Moves a market's clock on to a timer."""

from engines.market import AnyMarket
from engines.messages import Wait
from engines.prices import MS_PER_SECOND, from_units


def wait_until(due_ms: int, market: AnyMarket) -> Wait:
    return Wait(from_units(due_ms - market.now_ms, MS_PER_SECOND))
