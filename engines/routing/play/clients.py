"""The clients' orders of a round with turns, and how far each customer has got with them."""

from collections import Counter
from collections.abc import Iterable
from typing import Final

from engines.messages import Refused
from engines.routing.play import messages
from engines.routing.play.view import Turn

READING_MS: Final = 1_000
"""An order that arrives this soon after the offers change was meant for the old ones."""


class Clients:
    """Every customer gets the same client's order at the same time."""

    def __init__(self, turn_ms: int) -> None:
        self.turn_ms = turn_ms
        self.turn: Turn | None = None
        self.orders_given = 0
        self.sent: set[str] = set()
        self.passed: set[str] = set()
        """Both are of this turn."""
        self.working: dict[str, str] = {}
        """The customers' orders that have not yet reached all their venues, with their senders."""
        self.unbought: Counter[str] = Counter()
        """The shares for which each customer has been charged."""
        self.last_unbought: dict[str, int] = {}
        self._liable: set[str] = set()  # those who were there when the client's order began
        self._ordered: dict[str, dict[str, int]] = {}  # by customer and order id

    def is_due(self, now_ms: int) -> bool:
        return self.turn is not None and self.turn.is_last and now_ms >= self.turn.ends_ms

    def begin_turn(self, now_ms: int, begin: messages.BeginTurn, customers: Iterable[str]) -> Turn:
        """Of the open client's order, or else of a new one."""
        if self.turn:
            shares, turns = self.turn.shares, self.turn.turns_left - 1
        else:
            shares, turns = begin.shares, begin.turns
            self.orders_given += 1
            self._liable = set(customers)
        self.sent, self.passed = set(), set()
        self.turn = Turn(
            number=now_ms // self.turn_ms + 1,
            order_number=self.orders_given,
            shares=shares,
            turns_left=turns,
            opens_ms=now_ms + READING_MS if now_ms else 0,
            ends_ms=now_ms + self.turn_ms,
            is_seller_due=begin.is_seller_due,
        )
        return self.turn

    def close(self, *, is_charged: bool) -> dict[str, int]:
        """End the client's order, and return the shares for which each customer is charged."""
        owed = {trader: self.shares_owed(trader) for trader in sorted(self._liable)}
        self.last_unbought = {
            trader: shares for trader, shares in owed.items() if shares and is_charged
        }
        self.unbought.update(self.last_unbought)
        self.turn, self._ordered = None, {}
        return self.last_unbought

    def excuse(self, trader: str) -> None:
        """Waive the charge for the client's order that is under way."""
        self._liable.discard(trader)

    def shares_left(self, trader: str) -> int:
        return self.turn.shares - sum(self._ordered.get(trader, {}).values()) if self.turn else 0

    def shares_owed(self, trader: str) -> int:
        return self.shares_left(trader) if trader in self._liable else 0

    def orders_left(self, trader: str) -> int:
        return self.turn.turns_left - (trader in self.sent) if self.turn else 0

    def check(self, trader: str, order_id: str, now_ms: int) -> Refused | None:
        if self.turn is None:
            return messages.NoClientOrder(order_id)
        if not self.shares_left(trader):
            return messages.NothingLeftToBuy(order_id, self.turn.shares)
        if trader in self.sent:
            return messages.OneOrderPerTurn(order_id)
        if now_ms < self.turn.opens_ms:
            return messages.OffersJustChanged(order_id)
        return None

    def send(self, trader: str, order_id: str, shares: int) -> None:
        self.sent.add(trader)
        self.working[order_id] = trader
        self._ordered.setdefault(trader, {})[order_id] = shares

    def finish(self, order_id: str, unfilled: int) -> None:
        ordered = self._ordered.get(self.working.pop(order_id), {})
        if order_id in ordered:  # unless it was for an earlier client
            ordered[order_id] -= unfilled
