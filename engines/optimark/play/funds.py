"""Two outside funds, whose hidden profiles are first in line at every cycle. They are our own.

A fund's priority is below 1, so it trades only in negotiation, where the price is the one with the
highest product of priorities. Against one colour every price ties, and the fund, being earlier,
takes the desk's worst. Against a gradient, the desk gets the fund's worst.
"""

from collections.abc import Callable
from decimal import Decimal
from random import Random
from typing import Final

from engines.messages import Side
from engines.optimark import COLUMN_SHARES, Profile, Region
from engines.optimark.play.settings import conceding

FUNDS: Final = {Side.BUY: "buying-fund", Side.SELL: "selling-fund"}

_TICKS: Final = (3, 3, 2, 1, -1, -2)
"""How far past the midpoint a fund goes. Each comes once in six cycles."""
_KEEN: Final = Decimal("0.6")
_RELUCTANT: Final = Decimal("0.2")


def fund_profile(
    stream: Callable[..., Random], side: Side, midpoint: Decimal, shares: int, number: int
) -> Profile:
    """For cycle `number`, counted from 0. `shares` is a keen fund's size."""
    batch, turn = divmod(number, len(_TICKS))
    ticks = stream("funds", side.value, batch).sample(_TICKS, len(_TICKS))[turn]
    # A reluctant fund is larger, so that the other fund cannot take all of it from the desks.
    priority, shares = (_KEEN, shares) if ticks > 0 else (_RELUCTANT, 2 * shares)
    size = max(shares // COLUMN_SHARES, 1) * COLUMN_SHARES
    region = Region(conceding(side, midpoint, ticks), size, priority=priority)
    return Profile("", side, (region,), trader=FUNDS[side])
