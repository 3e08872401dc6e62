"""What a benchmark's student sends in each activity, and the round that it is sent in."""

from collections.abc import Callable
from random import Random
from typing import Any, Final, NamedTuple

from marketlab.benchmarks.client import Json

Step = Callable[[int, str, Random], Json]
"""Given a seat's number and its open order's id (or ""), returns a command."""


class Workload(NamedTuple):
    plan: int
    """The index of the activity's round to play."""
    roles: tuple[str, ...]
    """Dealt to the seats in turn."""
    settings: dict[str, Any]
    step: Step
    is_public: bool = True
    """Whether its commands show on other screens. Hidden orders do not."""


def _side(seat: int) -> str:
    return "buy" if seat % 2 else "sell"


def _tokyo(seat: int, order: str, chance: Random) -> Json:
    """Mostly a bid or an offer near the price, and then its cancel. One order in twenty crosses."""
    if order:
        return {"do": "cancel", "id": order}
    away = -1 if chance.random() < 0.05 else chance.randint(1, 3)
    return {"do": "order", "side": _side(seat), "quantity": 1, "price": 150 + away * (-1) ** seat}


def _primex(seat: int, order: str, chance: Random) -> Json:
    if order:
        return {"do": "cancel", "id": order}
    return {"do": "pri", "side": _side(seat), "quantity": 1000, "offset": chance.randint(3, 5)}


def _optimark(seat: int, order: str, chance: Random) -> Json:
    price = f"{50 + chance.randint(-1, 4) * (-1) ** seat / 10:.1f}"
    return {"do": "profile", "side": _side(seat), "regions": [{"price": price, "max": 1000}]}


def _routing(seat: int, order: str, chance: Random) -> Json:
    return {"do": "route", "side": "buy", "quantity": 100}


_CONTINUOUS: Final = {
    "preopen_seconds": 0,
    "overnight_move": 0,
    "period_seconds": 0,
    "within_values": False,
}
# Turns allow a seat one order in ten seconds, and a benchmark sends far more.
_ONE_BLOCK: Final = {"turn_seconds": 0, "shares": 5000, "orders": 50, "delay_ms": 100}
WORKLOADS: Final = {
    "opening-bell": Workload(2, ("buyer", "seller"), _CONTINUOUS, _tokyo),
    "the-crowd": Workload(3, ("crowd",), {}, _primex, is_public=False),
    "block-desk": Workload(2, ("buyer", "seller"), {}, _optimark, is_public=False),
    "best-execution": Workload(2, ("customer",), _ONE_BLOCK, _routing),
}
