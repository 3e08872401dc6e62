"""The numbers in Primex's rules, and the unit that the engine counts money in."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Final

from engines.prices import from_units, to_units

# A quarter of a cent is the smallest fee, and also divides a half-cent midpoint.
CENT: Final = 4
DOLLAR: Final = 100 * CENT

PAMM: Final = "PAMM"
"""The id of a market maker when it fills an order that it brought."""
AWAY: Final = "AWAY"
"""The id of the other market, to which a balance is routed."""

SMALLEST_ORDER: Final = 100
LARGEST_ORDER: Final = 1_000_000
EXPOSURE_SECONDS: Final = (0, 15, 30)
DEFAULT_EXPOSURE_SECONDS: Final = 15

PRI_DAYS: Final = (1, 5)
SMALLEST_PRI_BY_OFFSET: Final = (3000, 2000, 2000, 1000)
"""Indexed by cents. The last size holds for every larger offset too."""
ALWAYS_ALLOWED_OFFSET_CENTS: Final = 3
SMALLEST_GO_ALONG: Final = 10_000

TWO_CENT_CROWD_CENTS: Final = 3
SMALLEST_BLOCK: Final = 10_000
SHARES_TO_BREAK_A_CROSS: Final = 20_000

CROWD_FEE_PER_SHARE: Final = CENT
LARGEST_CROWD_FEE: Final = 500 * CENT
TWO_CENT_FEE_PER_SHARE: Final = CENT // 4
LARGEST_TWO_CENT_FEE: Final = 250 * CENT
DEFAULT_PAMM_FEE_SHARE: Final = Fraction(1, 3)

LARGEST_SMALL_ORDER: Final = 1099
PERCENT_REQUIRED_BY_QUARTER: Final = (0, 50, 80)
"""Of a PAMM's small orders. The last figure holds for every later quarter too."""

# Limits of this program, not of the real market.
LOWEST_PRICE: Final = Decimal("0.01")
HIGHEST_PRICE: Final = Decimal(1_000_000)
HIGHEST_LIMIT: Final = Decimal(10**12)
MAX_NAMES: Final = 10_000
MAX_OPEN: Final = 10_000
MAX_OPEN_PER_TRADER: Final = 1000
MAX_TRADES: Final = 2_000_000
MAX_PASSED_OVER_TOLD: Final = 20


@lru_cache(maxsize=4096)
def dollars(units: int) -> Decimal:
    return from_units(units, DOLLAR)


def units(amount: Decimal) -> int:
    """Dollars in the engine's unit, rounded down."""
    return int(amount * DOLLAR)


def is_price(price: Decimal) -> bool:
    return _is_within(price, LOWEST_PRICE, HIGHEST_PRICE) and to_units(price, 100) is not None


def is_limit(limit: Decimal | None) -> bool:
    return limit is None or _is_within(limit, 0, HIGHEST_LIMIT)


def is_share(share: Decimal | None) -> bool:
    return share is None or _is_within(share, 0, 1)


def _is_within(amount: Decimal, lowest: Decimal | int, highest: Decimal | int) -> bool:
    return Decimal(amount).is_finite() and lowest <= amount <= highest
