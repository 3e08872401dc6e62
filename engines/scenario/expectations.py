"""Compares a run's result with what its scenario expects."""

from collections import Counter, defaultdict
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from msgspec.structs import asdict, replace

from engines.expectation import Expectation
from engines.messages import Refused, Traded
from engines.prices import MS_PER_SECOND, from_units, plain
from engines.scenario.run import Run


class Mismatch(NamedTuple):
    key: str
    expected: object
    actual: object


def mismatches(finished: Run) -> list[Mismatch]:
    expected = asdict(finished.scenario.expect or Expectation())
    actual = asdict(outcome(finished))
    return [
        Mismatch(key, wanted, actual[key])
        for key, wanted in expected.items()
        if wanted is not None and wanted != actual[key]
    ]


def outcome(finished: Run) -> Expectation:
    """The expectation that this run meets in full."""
    history = finished.history
    trades = [(time_ms, event) for time_ms, event in history if isinstance(event, Traded)]
    fills: defaultdict[str, Counter[str]] = defaultdict(Counter)
    venues: Counter[str] = Counter()
    for _time, trade in trades:
        fills[trade.buy][plain(trade.price)] += trade.quantity
        fills[trade.sell][plain(trade.price)] += trade.quantity
        if trade.venue_name:
            venues[trade.venue_name] += trade.quantity
    neighbours = groupby(trades, key=lambda each: (each[0], plain(each[1].price)))
    common = finished.market.expectation_type(
        fills={party: dict(prices) for party, prices in fills.items()},
        prints=tuple(
            (
                from_units(time_ms, MS_PER_SECOND),
                Decimal(price),
                sum(trade.quantity for _time, trade in same),
            )
            for (time_ms, price), same in neighbours
        ),
        venues=dict(venues),
        rejected=tuple(event.id for _time, event in history if isinstance(event, Refused)),
        # A market that has no such thing gave none of it.
        attractors=(),
        returned={},
        quotes=(),
        fees={},
        improvement={},
    )
    return replace(common, **finished.market.outcome(history))
