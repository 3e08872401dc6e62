"""The comparison's traders on the TSE: everyone uses limit orders, and the book shows them all."""

from decimal import Decimal
from typing import ClassVar, Final, NamedTuple

from engines.arrowhead.commands import Amend, Order, Rules, Setup, Start
from engines.arrowhead.engine import Arrowhead
from engines.comparison.adapter import MAKERS, LabAdapter, Memory
from engines.comparison.world import START_PRICE, Conditions, Need
from engines.market import AnyMarket
from engines.messages import Cancel, Command, Record, Side

_SLICE_SHARES: Final = 10_000

Slot = tuple[Side, int | str] | None
"""Tells a trader's resting orders apart. The makers have one for each side and rung or venue.
Anyone else has only one order, whose slot is None."""


class Resting(NamedTuple):
    id: str
    side: Side
    price: float


class BookAdapter(LabAdapter):
    """Turns the simulated traders' wishes into limit orders, under today's rules."""

    engine: ClassVar[type[AnyMarket]] = Arrowhead
    tick = Decimal(1)
    rules: ClassVar[Rules] = Rules.TODAY

    def __init__(self, conditions: Conditions, memory: Memory, seed: str) -> None:
        super().__init__(conditions, memory, seed)
        self.resting: dict[tuple[str, Slot], Resting] = {}
        """By trader and slot."""
        self._held: dict[str, str] = {}
        """By trader, the id of a marketable order that a quote has stopped."""
        self._last_ask = float(START_PRICE)

    def setup(self) -> Record:
        return Setup(self.rules, Decimal(START_PRICE), phase=Start.CONTINUOUS)

    def is_stopped(self) -> bool:
        assert isinstance(self.market, Arrowhead)
        return self.market.quote is not None

    def post_quotes(self) -> None:
        if self._held and not self.is_stopped():
            while self._held:
                self._cancel(self._held.popitem()[1])
        ask = self.makers.best(Side.SELL)
        # The side that backs away moves first, or the makers would trade with themselves.
        first = Side.SELL if ask > self._last_ask else Side.BUY
        self._last_ask = ask
        self.post_side(first)
        self.post_side(first.opposite)

    def post_side(self, side: Side) -> None:
        ladder = self.ladders[side]
        for index in range(self.conditions.ladder_rungs):
            price, shares = ladder[index] if index < len(ladder) else (0, 0)
            self.keep(MAKERS, (side, index), side, shares, price)

    def wait(self, need: Need, shares: int, price: int) -> None:
        if need.name not in self._held:
            self.keep(need.name, None, need.side, shares, price)
        if resting := self.resting.get((need.name, None)):
            self.shown[need.name] = resting.id, need.side

    def take(self, need: Need, shares: int, limit: int) -> None:
        if need.name in self._held or not self._is_offered(need.side, limit):
            return
        order_id = self.new_id(need.name, shares)
        self.sweep(order_id, need, shares, limit)
        if self.left[order_id] and self.is_stopped():
            self._held[need.name] = order_id
        else:
            self._cancel(order_id)

    def withdraw(self, need: Need) -> None:
        super().withdraw(need)
        self.keep(need.name, None, need.side, 0, 0)
        if need.name in self._held:
            self._cancel(self._held.pop(need.name))

    def sweep(self, order_id: str, need: Need, shares: int, limit: int) -> None:
        self.send(Order(order_id, need.side, shares, Decimal(limit), trader=need.name))

    def limit_order(self, order: Resting, trader: str, slot: Slot, shares: int) -> Command:
        return Order(order.id, order.side, shares, Decimal(str(order.price)), trader=trader)

    def keep(self, trader: str, slot: Slot, side: Side, shares: int, price: float) -> None:
        """Make this the order in a trader's slot, with the fewest commands. 0 shares empties it."""
        old = self.resting.pop((trader, slot), None)
        if old and 0 < shares <= self.left[old.id]:
            self.resting[trader, slot] = Resting(old.id, side, price)
            if old.price != price or self.left[old.id] != shares:
                self.left[old.id] = shares
                self.send(Amend(old.id, Decimal(str(price)), shares))
            return
        if old:
            self._cancel(old.id)
        if shares:
            new = self.resting[trader, slot] = Resting(self.new_id(trader, shares), side, price)
            self.send(self.limit_order(new, trader, slot, shares))

    def _cancel(self, order_id: str) -> None:
        if self.left.pop(order_id, 0):
            self.send(Cancel(order_id))

    def _is_offered(self, side: Side, limit: int) -> bool:
        sign = side.sign
        return any(
            each.side is not side and sign * (limit - each.price) >= 0 and self.left[each.id]
            for each in self.resting.values()
        )


class BrakedAdapter(BookAdapter):
    """The rules of 2010, whose sequential trade quote stops any one order that runs too far."""

    rules = Rules.ARROWHEAD


class UnbrakedAdapter(BrakedAdapter):
    """Those rules judge each order alone. So slices sent in one instant sweep the book exactly as
    the whole would if there were no sequential trade quote."""

    def take(self, need: Need, shares: int, limit: int) -> None:
        for sent in range(0, shares, _SLICE_SHARES):
            super().take(need, min(_SLICE_SHARES, shares - sent), limit)
