"""The seven books as one table: a row for each price, a column for each venue, and their sum."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Final, NamedTuple

from engines import routing as sor
from engines.messages import Event, Side
from engines.routing import Venue
from marketlab.markets.arrowhead.figures import figure
from marketlab.markets.routing.journey import Journey, RoutingMoment

FACING_ROWS: Final = 7
"""For the side that the order trades with."""
OTHER_ROWS: Final = 3

Depth = dict[Side, dict[Venue, dict[Decimal, int]]]
"""Shares at each price, best first."""


class Cell(NamedTuple):
    waiting: str = ""
    taken: str = ""
    state: str = ""


class Row(NamedTuple):
    side: Side
    price: str = ""
    cells: tuple[Cell, ...] = (Cell(),) * len(Venue)
    total: str = ""
    is_benchmark: bool = False
    beats_benchmark: bool = False


def depth_of(view: sor.View, trades: Iterable[Event] = ()) -> Depth:
    """The view's books, less what any continuous trades among `trades` took from them."""
    depth: Depth = {side: {} for side in Side}
    for each in view.venues:
        for side, levels in ((Side.BUY, each.buys), (Side.SELL, each.sells)):
            depth[side][each.venue] = {level.price: level.quantity for level in levels}
    for trade in trades:
        if isinstance(trade, sor.TseTrade | sor.AwayTrade) and trade.aggressor:
            _take_best(depth[trade.aggressor.opposite][trade.venue], trade.quantity)
    return depth


def _take_best(levels: dict[Decimal, int], wanted: int) -> None:
    while wanted and levels:
        price = next(iter(levels))
        shares = min(wanted, levels[price])
        wanted -= shares
        levels[price] -= shares
        if not levels[price]:
            del levels[price]


def books_at(moment: RoutingMoment) -> tuple[sor.View, Depth]:
    """The view to draw, and its books after the trades shown so far."""
    # Receipts are a turn's last events, and an auction's trades are shown all at once.
    is_over = moment.is_settled or any(
        isinstance(event, sor.Receipt) or (isinstance(event, sor.TseTrade) and not event.aggressor)
        for event in moment.events
    )
    if is_over:
        return moment.after, depth_of(moment.after)
    return moment.before, depth_of(moment.before, moment.events)


def rows(view: sor.View, depth: Depth, journey: Journey | None) -> list[Row]:
    """Sellers above buyers, always the same number of rows, with the best prices in the middle."""
    facing = journey.order.side.opposite if journey else Side.SELL
    halves = {
        side: _half(view, side, depth[side], journey if side is facing else None, side is facing)
        for side in Side
    }
    return [*reversed(halves[Side.SELL]), *halves[Side.BUY]]


def _half(
    view: sor.View,
    side: Side,
    books: dict[Venue, dict[Decimal, int]],
    journey: Journey | None,
    is_facing: bool,
) -> list[Row]:
    taken = journey.taken if journey else {}
    decision = journey.decision if journey else None
    aimed = {(part.venue, part.price) for part in decision.parts} if decision else set()
    prices = {price for book in books.values() for price in book} | {price for _v, price in taken}
    prices |= {price for venue, price in aimed if price and venue is not Venue.TSE}
    benchmark = None
    if decision:
        benchmark = decision.benchmark
    elif is_facing and view.tse.in_zaraba:
        on_tse = [*books[Venue.TSE], *(price for venue, price in taken if venue is Venue.TSE)]
        benchmark = min(on_tse, key=lambda price: -side.sign * price, default=None)
    count = FACING_ROWS if is_facing else OTHER_ROWS
    shown = sorted(prices | {benchmark} if benchmark else prices, reverse=side is Side.BUY)[:count]
    if benchmark and benchmark not in shown:
        shown[-1] = benchmark
    lit = [each.venue for each in view.venues if each.status is sor.Status.OPEN]

    def cell(venue: Venue, price: Decimal) -> Cell:
        waiting, got = books[venue].get(price), taken.get((venue, price))
        state = "" if venue in lit else "stopped"
        if journey and (venue, price) in aimed and venue is not Venue.TSE and not got:
            # The router cannot see into R-Cross, so a miss there is not an offer that has gone.
            is_gone = journey.missed[venue] and venue is not Venue.R_CROSS
            state = "missed" if is_gone else "aimed"
        return Cell(figure(waiting) if waiting else "", figure(got) if got else "", state)

    def row(price: Decimal) -> Row:
        total = sum(books[venue].get(price, 0) for venue in lit if venue is not Venue.R_CROSS)
        return Row(
            side,
            f"{price:,.1f}",
            tuple(cell(venue, price) for venue in Venue),
            figure(total) if total else "",
            price == benchmark,
            benchmark is not None and side.sign * (price - benchmark) > 0,
        )

    return [*map(row, shown), *[Row(side)] * (count - len(shown))]
