"""The book as a Japanese ladder (ita): sells left, prices down the middle, buys right."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from engines import arrowhead as tse
from engines.messages import Side
from engines.prices import plain
from marketlab.markets.arrowhead.figures import figure, percent
from marketlab.markets.arrowhead.mid_turn import sizes_by_price

ROWS = 13
MAX_PARTIES = 20


class Cell(NamedTuple):
    side: Side
    size: str
    bar: str
    total: str
    """The shares that would accept this price."""
    taken: str
    """The shares that have just traded away from here."""
    quote: tse.QuoteKind | None
    parties: list[str]


class Row(NamedTuple):
    price: str
    """Empty for market orders."""
    value: str
    sell: Cell
    buy: Cell
    is_last: bool
    follows_gap: bool


class Ladder(NamedTuple):
    market: Row
    rows: list[Row]
    over: str
    under: str


def choose_prices(
    setup: tse.Setup, view: tse.View, seen: Iterable[Decimal] = (), count: int = ROWS
) -> list[Decimal]:
    """The prices to show, highest first. Those `seen` earlier keep their rows, so that the ladder
    stays still. If every tick will not fit, empty ones are left out, as real ladders do."""
    resting = [level.price for depth in (view.buys, view.sells) for level in depth.levels]
    wanted = {view.reference, *seen, *resting}
    ticks = tse.ticks_around(setup, setup.base_price, count)
    low, high = min(wanted), max(wanted)
    windows = [ticks[at : at + count] for at in range(max(len(ticks) - count, 0) + 1)]
    if fitting := [rows for rows in windows if rows and rows[-1] <= low and high <= rows[0]]:
        return min(fitting, key=lambda rows: abs(rows[len(rows) // 2] - setup.base_price))

    centre = view.indicative.price if view.indicative else view.reference
    best = [depth.levels[0].price for depth in (view.buys, view.sells) if depth.levels]

    def nearest_first(prices: Iterable[Decimal]) -> list[Decimal]:
        return sorted(prices, key=lambda price: (abs(price - centre), price))

    spare = tse.ticks_around(setup, centre, count)
    by_need = [view.reference, centre, *best, *nearest_first(wanted), *nearest_first(spare)]
    return sorted(list(dict.fromkeys(by_need))[:count], reverse=True)


def gaps(setup: tse.Setup, prices: Sequence[Decimal]) -> list[bool]:
    """For each row, whether ticks were left out just above it."""
    grid = tse.Arrowhead(setup).grid
    tenths = [int(price * tse.TENTHS_PER_YEN) for price in prices]
    return [at > 0 and grid.ceiling(each + 1) < tenths[at - 1] for at, each in enumerate(tenths)]


def ladder(
    setup: tse.Setup, view: tse.View, prices: Sequence[Decimal], trades: Iterable[tse.Trade] = ()
) -> Ladder:
    """`trades` are the ones to mark as just made."""
    sizes = {Side.BUY: sizes_by_price(view.buys), Side.SELL: sizes_by_price(view.sells)}
    taken: Counter[tuple[Side, Decimal | None]] = Counter()
    parties: defaultdict[tuple[Side, Decimal | None], list[str]] = defaultdict(list)
    for order in view.orders:
        if order.priority is not None:
            parties[order.side, order.price].append(order.id)
    for trade in trades:
        if trade.aggressor:
            maker = trade.aggressor.opposite
            taken[maker, trade.price] += trade.quantity
            parties[maker, trade.price].append(trade.buy if maker is Side.BUY else trade.sell)
    longest = max(sizes[s][p] + taken[s, p] for s in Side for p in (None, *prices))

    def cell(side: Side, price: Decimal | None) -> Cell:
        size, gone = sizes[side][price], taken[side, price]
        total = sum(
            shares
            for limit, shares in sizes[side].items()
            if limit is None or (price is not None and (limit - price) * side.sign >= 0)
        )
        quote = view.quote
        return Cell(
            side,
            figure(size) if size else "",
            percent(size, longest),
            figure(total) if total else "",
            figure(gone) if gone else "",
            quote.kind if quote and (quote.side, quote.price) == (side, price) else None,
            [name for name in parties[side, price][:MAX_PARTIES] if name],
        )

    rows = [
        Row(figure(p), plain(p), cell(Side.SELL, p), cell(Side.BUY, p), p == view.last, gap)
        for p, gap in zip(prices, gaps(setup, prices), strict=True)
    ]
    shown = set(prices)
    over, under = (
        sum(level.quantity for level in depth.levels if level.price not in shown)
        for depth in (view.sells, view.buys)
    )
    market = Row("", "", cell(Side.SELL, None), cell(Side.BUY, None), False, False)
    return Ladder(market, rows, figure(over) if over else "", figure(under) if under else "")
