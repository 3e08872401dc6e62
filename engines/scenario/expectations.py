"""Compares a run's result with what its scenario expects."""

from collections import Counter, defaultdict
from decimal import Decimal
from itertools import groupby
from typing import Any, NamedTuple

import msgspec

from engines.scenario.model import Expectation
from engines.scenario.run import Run


class Mismatch(NamedTuple):
    key: str
    expected: object
    actual: object


def mismatches(finished: Run) -> list[Mismatch]:
    expected = finished.scenario.expect or Expectation()
    actual = outcome(finished)
    return [
        Mismatch(key, wanted, getattr(actual, key))
        for key, wanted in msgspec.structs.asdict(expected).items()
        if wanted is not None and wanted != getattr(actual, key)
    ]


def outcome(finished: Run) -> Expectation:
    """The expectation that this run meets in full."""
    result = finished.result()
    fills: defaultdict[str, Counter[str]] = defaultdict(Counter)
    venues: Counter[str] = Counter()
    for trade in result["trades"]:
        fills[trade["buy"]][trade["price"]] += trade["quantity"]
        fills[trade["sell"]][trade["price"]] += trade["quantity"]
        if "venue" in trade:
            venues[trade["venue"]] += trade["quantity"]
    neighbours = groupby(result["trades"], key=lambda trade: (trade["time"], trade["price"]))
    return Expectation(
        fills={party: dict(prices) for party, prices in fills.items()},
        prints=tuple(
            (Decimal(str(time)), Decimal(price), sum(trade["quantity"] for trade in trades))
            for (time, price), trades in neighbours
        ),
        venues=dict(venues),
        rejected=tuple(row["id"] for row in result["rejected"]),
        attractors=tuple(result.get("attractors", ())),
        returned={party: shares for party, shares in result.get("returned", {}).items() if shares},
        quotes=tuple(
            (Decimal(str(quote["time"])), quote["kind"], quote["side"], Decimal(quote["price"]))
            for quote in result.get("quotes", ())
        ),
        fees=_amounts(result.get("fees", {})),
        improvement=_amounts(result.get("improvement", {})),
    )


def _amounts(by_party: dict[str, Any]) -> dict[str, Decimal]:
    return {party: Decimal(amount) for party, amount in by_party.items() if Decimal(amount)}
