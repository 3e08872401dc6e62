"""What a plain limit, set from what the trader knew, would have scored in a period."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from engines.arrowhead.play.findings import JUMP_MS
from engines.arrowhead.play.moves import less_eager, nearest_limit
from engines.arrowhead.play.period_outcomes import Attempt, PlayedPeriod, attempts_in, periods_of
from engines.arrowhead.play.settings import gain_on
from engines.simulation.records import PlayedRound
from engines.simulation.round import is_robot


class Regret(NamedTuple):
    period: PlayedPeriod
    attempt: Attempt
    limit: Decimal
    traded: int
    gain: Decimal
    """These three are of the alternative."""

    @property
    def cost(self) -> Decimal:
        return self.gain - self.attempt.gain


def worst_regrets(played: PlayedRound) -> dict[str, Regret]:
    """By student, for those who would have done better in a period that they played themselves."""
    worst: dict[str, Regret] = {}
    for period, attempt in attempts_in(periods_of(played)):
        if attempt.is_own and not is_robot(trader := attempt.trader):
            regret = _regret(period, attempt)
            was_open = [limit.price for limit in attempt.limits] != [regret.limit]
            if was_open and regret.cost > (worst[trader].cost if trader in worst else 0):
                worst[trader] = regret
    return worst


def _regret(period: PlayedPeriod, attempt: Attempt) -> Regret:
    side = attempt.side
    if period.headline:
        limit = nearest_limit(period.headline, period.settings, side, period.headline.expected)
    elif period.is_call:
        limit = attempt.worth
    else:
        limit = less_eager(side, attempt.worth - side.sign, period.price_before)
    prices = list(_fills(period, attempt, limit))[: period.settings.shares]
    cost = sum(prices, Decimal(0))
    gain = gain_on(period.settings, attempt.role, attempt.worth, len(prices), cost)
    return Regret(period, attempt, limit, len(prices), gain)


def _fills(period: PlayedPeriod, attempt: Attempt, limit: Decimal) -> Iterator[Decimal]:
    """A price for each share that an order at `limit` would surely have got, had everyone else
    acted as they did: the trader's own within it, and others' at prices that it would have beaten.
    """
    for trade in period.trades:
        room = (limit - trade.price) * attempt.side.sign
        if attempt.trader in (trade.buyer, trade.seller):
            yield from [trade.price] * (trade.quantity if room >= 0 else 0)
        elif room > 0 and trade.time_ms >= period.began_ms + JUMP_MS:
            yield from [trade.price if period.is_call else limit] * trade.quantity
