"""The market part-way through a command's events.

The engine gives a view only between commands, so these are rebuilt from the earlier view.
"""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal

from msgspec.structs import replace

from engines import arrowhead as tse
from engines.messages import Cancelled, Command, Event, Side, TimePassed, Wait
from marketlab.kit.timeline import Moment

TokyoMoment = Moment[tse.Setup, tse.View]


def view_at(moment: TokyoMoment) -> tse.View:
    if moment.is_settled:
        return moment.after
    return view_after(moment.before, moment.command, moment.events)


def view_after(before: tse.View, command: Command | None, events: Iterable[Event]) -> tse.View:
    """`before`, with its book, prices, phase and quote moved on by some of a turn's events."""
    builder = _ViewBuilder(before, command)
    for event in events:
        builder.update_orders(event)
        builder.update_status(event)
    return replace(
        builder.view,
        buys=builder.depth(Side.BUY),
        sells=builder.depth(Side.SELL),
        orders=tuple(order for order in builder.orders.values() if order.quantity),
        indicative=None,
    )


def sizes_by_price(depth: tse.Depth) -> Counter[Decimal | None]:
    """The key None holds the market orders."""
    return Counter({None: depth.market} | {level.price: level.quantity for level in depth.levels})


class _ViewBuilder:
    """Applies events to a view, one at a time."""

    def __init__(self, view: tse.View, command: Command | None) -> None:
        self.view = view
        self.orders = {order.id: order for order in view.orders}
        self._command = command
        self._sizes = {Side.BUY: sizes_by_price(view.buys), Side.SELL: sizes_by_price(view.sells)}

    def depth(self, side: Side) -> tse.Depth:
        sizes = self._sizes[side]
        prices = sorted((p for p in +sizes if p is not None), reverse=side is Side.BUY)
        return tse.Depth(sizes[None], tuple(tse.PriceLevel(p, sizes[p]) for p in prices))

    def update_orders(self, event: Event) -> None:
        match event:
            case tse.Rested(order_id, side, price, quantity, priority):
                self._add(order_id, side, price, quantity, priority)
            case tse.JoinedClose(order_id, side, price, quantity):
                self._reduce_to(order_id, 0)
                self._add(order_id, side, price, quantity, tse.Priority.CLOSING)
            case tse.Amended(order_id, _, quantity, kept_priority):
                self._reduce_to(order_id, quantity if kept_priority else 0)
            case Cancelled(order_id) | tse.Lapsed(order_id):
                self._reduce_to(order_id, 0)
            case tse.Trade(buy, sell):
                self._fill(buy, Side.BUY, event)
                self._fill(sell, Side.SELL, event)

    def update_status(self, event: Event) -> None:
        view = self.view
        match event:
            case TimePassed(now_ms):
                view = replace(view, now_ms=now_ms, paused_until_ms=None)
            case tse.Trade(price=price):
                view = replace(view, last=price, reference=price)
            case tse.PhaseChanged(phase):
                view = replace(view, phase=phase, in_zaraba=False)
            case tse.SweepPaused(due_ms=due_ms):
                view = replace(view, paused_until_ms=due_ms)
            case tse.QuoteShown(kind, side, price, due_ms=due_ms):
                view = replace(view, quote=tse.Quote(kind, side, price, due_ms), reference=price)
            case tse.QuoteRenewed(side, price, due_ms=due_ms):
                quote = tse.Quote(tse.QuoteKind.SPECIAL, side, price, due_ms)
                view = replace(view, quote=quote, reference=price)
            case tse.QuoteWithdrawn() | tse.AuctionHeld():
                view = replace(view, quote=None)
        self.view = view

    def _add(
        self, order_id: str, side: Side, price: Decimal | None, size: int, priority: tse.Priority
    ) -> None:
        self._sizes[side][price] += size
        if order_id:
            known = self.orders.pop(order_id, self._command)
            trader, condition = order_id, None
            if isinstance(known, tse.OpenOrder | tse.Order):
                trader, condition = known.trader or order_id, known.condition
            self.orders[order_id] = tse.OpenOrder(
                order_id, trader, side, price, size, condition, priority
            )

    def _reduce_to(self, order_id: str, left: int) -> None:
        if order := self.orders.get(order_id):
            if order.priority is not None:
                self._sizes[order.side][order.price] -= order.quantity - left
            self.orders[order_id] = replace(order, quantity=left)

    def _fill(self, order_id: str, side: Side, trade: tse.Trade) -> None:
        order = self.orders.get(order_id)
        is_arriving = (self._command is not None and order_id == self._command.named_id) or (
            trade.aggressor is side and not isinstance(self._command, Wait)
        )
        if order and order.quantity:
            self._reduce_to(order_id, order.quantity - trade.quantity)
        elif not is_arriving:
            # The viewer may not know whose order this was, but the most eager fill first.
            depth = self.depth(side)
            best = None if depth.market or not depth.levels else depth.levels[0].price
            self._sizes[side][best] -= trade.quantity
