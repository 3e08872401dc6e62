"""One seat's running totals, and the orders that its clients have handed it."""

from collections import Counter, deque
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Final

from engines.primex import Order
from engines.primex.play.settings import LOT
from engines.primex.play.view import NewsLoss

TIME_TO_WORK_MS: Final = 20_000
"""No client arrives this close to the end, and an order this new is never charged as unfinished."""
NEWS_LOSSES_KEPT: Final = 3


@dataclass
class SeatTotals:
    entered_ms: int
    client_gap_ms: int
    order: Order | None = None
    """The client's order that is in an auction now."""
    worked: int = 0
    """Clients' shares that have traded."""
    improvement: Decimal = Decimal(0)
    spread: Decimal = Decimal(0)
    fees: Decimal = Decimal(0)
    fees_on_orders: Decimal = Decimal(0)
    news: Decimal = Decimal(0)
    drift_paid: Decimal = Decimal(0)
    """Signed shares times the drift at each trade, so that a position is scored only for the
    drift that came after it was taken. See `PrimexGame._drift`."""
    news_losses: deque[NewsLoss] = field(default_factory=lambda: deque(maxlen=NEWS_LOSSES_KEPT))
    escape: NewsLoss | None = None
    cost_cents: int = 0
    costs: Decimal = Decimal(0)
    wave_shares: int | None = None
    """Where clients come and go with the waves, `worked` once this wave's client is done."""
    won: Counter[str] = field(default_factory=Counter)
    passed: set[str] = field(default_factory=set)
    refused: dict[str, int] = field(default_factory=dict)
    """These three are by auction."""

    def waiting(self, now_ms: int, length_ms: int) -> int:
        if self.wave_shares is not None:
            return self.wave_shares - self.worked
        return self._handed(now_ms, length_ms) - self.worked

    def unfinished(self, now_ms: int) -> int:
        if self.wave_shares is not None or now_ms - TIME_TO_WORK_MS < self.entered_ms:
            return 0
        return max(self._handed(now_ms, now_ms) - self.worked, 0)

    def next_client_ms(self, now_ms: int, length_ms: int) -> int | None:
        if self.wave_shares is not None:
            return None
        due_ms = self.entered_ms + self._handed(now_ms, length_ms) // LOT * self.client_gap_ms
        return due_ms if due_ms <= length_ms - TIME_TO_WORK_MS else None

    def _handed(self, now_ms: int, length_ms: int) -> int:
        """All the shares that clients have brought so far: one lot at first, and one per gap."""
        span_ms = max(min(now_ms, length_ms - TIME_TO_WORK_MS) - self.entered_ms, 0)
        return LOT * (1 + span_ms // self.client_gap_ms)
