"""The market's units, and the limits that keep any accepted input cheap to run."""

from decimal import Decimal
from typing import Final

LOT: Final = 100
"""Shares. Sizes are counted in lots inside the engine."""
FULL_PRIORITY: Final = 10
"""Priorities are counted in tenths inside the engine."""

MIN_TICK: Final = Decimal("0.000001")
MAX_PRICE: Final = 1_000_000
MAX_SHARES: Final = 1_000_000_000
MAX_REGIONS: Final = 2_000
MAX_OPEN_PROFILES: Final = 2_000
MAX_QUEUE_ROWS: Final = 30_000
"""In both queues together. If every attractor fails, the cost grows with the square of this."""
MIN_INTERVAL_SECONDS: Final = 90
MAX_INTERVAL_SECONDS: Final = 86_400

MAX_LISTED: Final = 20
"""The most rows in a list inside an event, and the most failed attractors reported in full
between two trades."""
