"""What a seat may know. Screens, robots and students' programs all get exactly this."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from random import Random
from typing import Any, Generic, TypeVar

from engines.market import Timed, ViewT
from engines.messages import Command, Record, Side
from engines.simulation.messages import Facts, Scored

SettingsT = TypeVar("SettingsT", bound=Record)


class Fill(Record, frozen=True):
    number: int
    time_ms: int
    side: Side
    price: Decimal
    quantity: int


class PublicView(Record, Generic[SettingsT, ViewT], frozen=True):
    now_ms: int
    ends_ms: int
    settings: SettingsT
    market: ViewT
    tape: tuple[Timed, ...]
    """The latest trades as the public sees them, oldest first."""
    news: tuple[Timed, ...]


class SeatView(PublicView[SettingsT, ViewT], frozen=True):
    """Here `market` includes the trader's own orders."""

    trader: str
    role: str
    brief: Facts
    fills: tuple[Fill, ...]
    score: Scored
    """At the public price while the round runs, and at the true value once it is over."""

    @property
    def position(self) -> int:
        return self.score.position


Strategy = Callable[[Any, Random], Iterable[Command]]
"""A robot, given its game's `SeatView`. It keeps no memory, so a restart has nothing to restore.

The game fills in `trader` and a new `id`, so a strategy may give any.
"""
