"""What lessons need to know of a market. Each market's `teaching.py` defines one `TEACHING`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Teaching:
    money: Callable[[Decimal], str]
    price_labels: str
    """A CSS selector for the picture's prices, which a learner may click as an answer."""
    price_prefix: str = ""
    """For prose, where the market's own words leave the currency out."""
    facts: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    """Functions for queries. Each takes the `Facts` of a run, then the query's arguments."""
    tasks: tuple[Any, ...] = ()
    """Kinds of `Task` that only this market has."""


def teaching_for(market: str) -> Teaching:
    teaching: Teaching = import_module(f"marketlab.markets.{market}.teaching").TEACHING
    return teaching
