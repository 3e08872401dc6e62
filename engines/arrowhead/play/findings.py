"""The lessons of the Tokyo games, as figures of a class that could come out the other way."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Final

from engines.arrowhead import Rules
from engines.arrowhead.play.draws import PERIODS_PER_DAY
from engines.arrowhead.play.period_outcomes import PlayedPeriod, attempts_in, average, periods_of
from engines.simulation.contest import Finding
from engines.simulation.records import PlayedRound

JUMP_MS: Final = 2_000
"""About as long as a person takes to read a headline and tap."""


def findings(rounds: Sequence[PlayedRound]) -> list[Finding]:
    periods = [period for played in rounds for period in periods_of(played)]
    headlines = [period for period in periods if period.headline]
    return [*_of_headlines(headlines), *_of_mornings(mornings(periods))]


def mornings(periods: Iterable[PlayedPeriod]) -> list[PlayedPeriod]:
    """The periods in which the price has to be found anew, whether by a call or without one."""
    return [p for p in periods if not p.headline and p.number % PERIODS_PER_DAY == 1]


def jump(periods: Iterable[PlayedPeriod]) -> Decimal | None:
    return average([period.run_within(JUMP_MS) for period in periods])


def gain_per_order(periods: Iterable[PlayedPeriod], *, any_price: bool) -> Decimal | None:
    """The average score of a client's order that was sent, counting those that never traded."""
    return average(
        [
            attempt.gain
            for _period, attempt in attempts_in(periods)
            if attempt.limits and attempt.took_any_price == any_price
        ]
    )


def miss(periods: Iterable[PlayedPeriod]) -> Decimal | None:
    return average([each for period in periods for each in period.misses()])


def _of_headlines(periods: Sequence[PlayedPeriod]) -> Iterator[Finding]:
    slow = [period for period in periods if period.settings.rules is Rules.BEFORE_ARROWHEAD]
    fast = [period for period in periods if period.settings.rules is not Rules.BEFORE_ARROWHEAD]
    yield from _gap("jump", jump(fast), jump(slow))
    by_limit, by_market = (gain_per_order(fast, any_price=each) for each in (False, True))
    yield from _gap("limit_advantage", by_limit, by_market)


def _of_mornings(periods: Sequence[PlayedPeriod]) -> Iterator[Finding]:
    calls = [period for period in periods if period.is_call]
    others = [period for period in periods if not period.is_call]
    yield from _gap("auction_closer", miss(others), miss(calls))


def _gap(name: str, larger: Decimal | None, smaller: Decimal | None) -> Iterator[Finding]:
    if larger is not None and smaller is not None:
        yield Finding(name, float(larger - smaller), larger > smaller)
