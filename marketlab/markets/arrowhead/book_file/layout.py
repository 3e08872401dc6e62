"""Finds which columns of a sheet hold a book's prices, sizes and sides."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise, takewhile
from typing import NamedTuple

from engines.errors import gettext_noop as _
from engines.messages import Side
from marketlab.kit.books import Unclear
from marketlab.markets.arrowhead.book_file.cells import (
    folded,
    is_blank,
    is_data,
    is_market,
    is_summary,
    is_time,
    side_in,
    value_of,
)
from marketlab.markets.arrowhead.book_file.headings import Heading, Holds, heading_of
from marketlab.spreadsheets.sheets import Row

_MAX_TITLE_ROWS = 60
_LETTERS = {"b": Side.BUY, "s": Side.SELL, "a": Side.SELL}


class Pair(NamedTuple):
    """A column of sizes and the column of their prices."""

    size: int
    price: int
    side: Side | None
    """None in a list of orders, where each row or block of rows has its own."""


@dataclass
class Layout:
    titles: list[Row]
    headings: Row
    body: list[Row]
    pairs: list[Pair]
    width: int
    side_column: int | None = None
    are_sides_stated: bool = True
    are_columns_stated: bool = True

    @property
    def is_list(self) -> bool:
        return self.pairs[0].side is None

    @property
    def is_ladder(self) -> bool:
        """Whether both sides share one column of prices."""
        return len(self.pairs) == 2 and self.pairs[0].price == self.pairs[1].price

    def swap_sides(self) -> None:
        self.pairs = [pair._replace(side=pair.side and pair.side.opposite) for pair in self.pairs]


def find_layout(rows: list[Row], typed: Sequence[str]) -> Layout:
    """`typed` headings stand in for the file's."""
    titles = list(takewhile(lambda row: not _has_orders(row), rows))
    if typed:
        if layout := _headed(titles, Row(0, tuple(typed)), rows[len(titles) :]):
            return layout
        raise Unclear(
            _("Those columns do not make a book. Try “sell, price, buy” or “side, price, size”.")
        )
    for at, row in enumerate(rows[:_MAX_TITLE_ROWS]):
        if any(map(is_data, row.cells)):
            continue
        below = rows[at + 1 :]
        is_upper = _names_both_sides(row) and below and _continues_headings(below[0])
        if is_upper and (layout := _headed(rows[:at], _under(row, below[0]), below[1:])):
            return layout
        if layout := _headed(rows[:at], row, below):
            return layout
    if any(is_time(cell) for row in rows if _has_orders(row) for cell in row.cells):
        raise quotes_over_time()
    headings = titles.pop() if titles and len(titles[-1].cells) > 1 else Row(0, ())
    return _by_content(titles, headings, rows[len(titles) + bool(headings.cells) :])


def quotes_over_time() -> Unclear:
    return Unclear(
        _("This looks like quotes over time. A book has sizes at each price, at one moment.")
    )


def side_named(cell: str) -> Side | None:
    return _LETTERS.get(folded(cell)) or side_in(cell)


def is_sorted(prices: Sequence[Decimal]) -> bool:
    steps = list(pairwise(prices))
    return all(a > b for a, b in steps) or all(a < b for a, b in steps)


def values_in(rows: Sequence[Row], column: int) -> list[Decimal]:
    return [value for row in rows if (value := value_of(row.cell(column)))]


def spread_of(values: Sequence[Decimal]) -> Decimal:
    """Their range as a share of the largest. A book's prices lie close, and its sizes do not."""
    return (max(values) - min(values)) / max(map(abs, values)) if values else Decimal(1)


def _has_orders(row: Row) -> bool:
    """A title may hold one number, such as a year or a stock's code."""
    found = sum(map(is_data, row.cells))
    is_short = len(row.cells) <= 3 and found > 0
    return found > 1 or (is_short and (is_data(row.cell(0)) or any(map(is_market, row.cells))))


def _names_both_sides(row: Row) -> bool:
    sides = [heading_of(cell).side for cell in row.cells]
    return all(sides.count(side) == 1 for side in Side) and not any(map(is_data, row.cells))


def _continues_headings(row: Row) -> bool:
    """As "Size, Price" does under "Bids", or "(千株)" under "売数量"."""
    cells = list(filter(None, row.cells))
    return len(cells) > 1 and all(
        not is_data(cell) and (heading_of(cell).holds or folded(cell)[0] in "([") for cell in cells
    )


def _under(upper: Row, lower: Row) -> Row:
    """One row of headings from two, where an upper cell spans those to its right."""
    cells, group = [], ""
    for at in range(max(len(upper.cells), len(lower.cells))):
        group = upper.cell(at) or group
        cells.append(f"{group} {lower.cell(at)}".strip())
    return Row(lower.number, tuple(cells))


def _headed(titles: list[Row], row: Row, body: list[Row]) -> Layout | None:
    headings = [heading_of(cell) for cell in row.cells]
    layout = Layout(titles, row, body, [], len(headings))
    prices = [at for at, each in enumerate(headings) if each.holds is Holds.PRICE and not each.side]
    sizes = [at for at, each in enumerate(headings) if each.holds is Holds.SIZE and not each.side]
    sided = {side: [at for at, each in enumerate(headings) if each.side is side] for side in Side}
    if all(sided.values()):
        layout.pairs = _side_by_side(headings, sided, sizes, prices) or _ladder(row, sided, prices)
    elif len(prices) == 1 and len(sizes) == 1:
        layout.side_column = _side_column(headings, body, {*prices, *sizes})
        has_blocks = any(block_side(each) for each in (*titles, *body))
        if layout.side_column is not None or has_blocks:
            layout.pairs = [Pair(sizes[0], prices[0], None)]
    layout.pairs.sort()
    return layout if layout.pairs else None


def block_side(row: Row) -> Side | None:
    """The side that a row such as "Asks" gives to the rows below it."""
    cells = list(filter(None, row.cells))
    return side_in(cells[0]) if len(cells) == 1 and len(cells[0]) < 16 else None


def _side_by_side(
    headings: list[Heading], sided: dict[Side, list[int]], sizes: list[int], prices: list[int]
) -> list[Pair]:
    pairs = []
    for side, columns in sided.items():
        for level in dict.fromkeys(headings[at].level for at in columns):
            own = [at for at in columns if headings[at].level == level]
            size = [at for at in own if headings[at].holds is Holds.SIZE]
            price = [at for at in own if headings[at].holds is Holds.PRICE]
            price = price or [at for at in own if headings[at].holds is None]
            is_right = own[0] > min(map(min, sided.values()))
            if not size and len(sizes) == 2:  # "Size, Bid, Ask, Size"
                size = [sizes[is_right]]
            elif not price and len(prices) == 2:  # "Bid size, Price, Price, Ask size"
                price = [prices[is_right]]
            if len(size) != 1 or len(price) != 1:
                return []
            pairs.append(Pair(size[0], price[0], side))
    taken = [at for pair in pairs for at in pair[:2]]
    return pairs if len(set(taken)) == len(taken) else []


def _ladder(row: Row, sided: dict[Side, list[int]], prices: list[int]) -> list[Pair]:
    if not prices:
        return []
    pairs = []
    for side, columns in sided.items():
        sizes = [at for at in columns if heading_of(row.cells[at]).holds is Holds.SIZE] or columns
        if len(sizes) > 1 or len(prices) > 1:
            raise Unclear(
                _("Row %(row)s has two headings alike. Keep one sell size, price and buy size."),
                row=row.number,
            )
        pairs.append(Pair(sizes[0], prices[0], side))
    return pairs


def _side_column(headings: list[Heading], body: list[Row], taken: set[int]) -> int | None:
    rows = [row for row in body if _has_orders(row) and not is_summary(row)]
    for at in range(len(headings)):
        if at not in taken and rows and all(side_named(row.cell(at)) for row in rows):
            return at
    return next((at for at, each in enumerate(headings) if each.holds is Holds.SIDE), None)


def _by_content(titles: list[Row], row: Row, body: list[Row]) -> Layout:
    """Sells are put first for now. The prices will say whether that is right."""
    headings = [heading_of(cell) for cell in row.cells]
    orders = [each for each in body if not is_summary(each) and any(map(is_data, each.cells))]
    width = max((len(each.cells) for each in (row, *orders)), default=0)
    ignored = {at for at, each in enumerate(headings) if each.holds is Holds.IGNORED}
    numeric = [
        at for at in range(width) if at not in ignored and any(is_data(r.cell(at)) for r in orders)
    ]
    layout = Layout(titles, row, body, [], width, None, False, False)
    side_column = _side_column([Heading(None, None)] * width, orders, set(numeric))
    if side_column is not None and len(numeric) == 2:
        price, size = sorted(numeric, key=lambda at: spread_of(values_in(orders, at)))
        if spread_of(values_in(orders, price)) < spread_of(values_in(orders, size)):
            layout.pairs, layout.side_column = [Pair(size, price, None)], side_column
            layout.are_sides_stated = True
    elif len(numeric) == 4 and (pairs := _two_pairs(orders, numeric, headings)):
        layout.pairs = pairs
    elif not row.cells:
        indent = min((next(at for at, c in enumerate(r.cells) if c) for r in orders), default=0)
        first = min(indent, max(width - 3, 0))
        columns = [first, first + 1, first + 2]
        layout.pairs = _one_price(orders, columns) or _around(first + 1, columns)
        layout.width = first + 3
        layout.are_columns_stated = layout.pairs[0].price == first + 1
    else:
        named = [at for at, cell in enumerate(row.cells) if cell and at not in ignored]
        columns = numeric if len(numeric) == 3 else named
        layout.pairs = _one_price(orders, columns) if len(columns) == 3 else []
    if not layout.pairs:
        raise Unclear(
            _("Row %(row)s lacks a heading. Name three columns: sell size, price and buy size."),
            row=row.number or body[0].number,
        )
    _name_sides(layout, headings)
    return layout


def _name_sides(layout: Layout, headings: list[Heading]) -> None:
    """One heading that names a side settles both."""
    for pair in layout.pairs:
        if pair.side and pair.size < len(headings) and (side := headings[pair.size].side):
            if side is not pair.side:
                layout.swap_sides()
            layout.are_sides_stated = True
            return


def _one_price(rows: list[Row], columns: list[int]) -> list[Pair]:
    """Prices are the column that every row has, in order. It is usually the middle one."""
    full = [
        at
        for at in (columns[1], columns[0], columns[2])
        if all(is_data(row.cell(at)) for row in rows) and is_sorted(values_in(rows, at))
    ]
    middle = columns[1]
    if full and (middle in full or any(is_blank(row.cell(middle)) for row in rows)):
        return _around(full[0], columns) if len(rows) > 1 or middle in full else []
    is_short = all(row.cell(middle) for row in rows)
    return _around(middle, columns) if is_short else []


def _around(price: int, columns: list[int]) -> list[Pair]:
    left, right = (at for at in columns if at != price)
    return [Pair(left, price, Side.SELL), Pair(right, price, Side.BUY)]


def _two_pairs(rows: list[Row], columns: list[int], headings: list[Heading]) -> list[Pair]:
    """Side by side, the prices are the two columns that are in order and lie close together."""
    if any(is_blank(rows[0].cell(at)) for at in columns):
        return []
    options = []
    for left in columns[:2]:
        for right in columns[2:]:
            values = [values_in(rows, at) for at in (left, right)]
            is_size = any(
                each.holds is Holds.SIZE for each in headings[left : right + 1 : right - left]
            )
            spread = spread_of([*values[0], *values[1]])
            if all(map(is_sorted, values)) and not is_size and spread < Decimal("0.1"):
                options.append((left, right))
    if len(options) != 1:
        return []
    left, right = options[0]
    return [
        Pair(sum(columns[:2]) - left, left, Side.SELL),
        Pair(sum(columns[2:]) - right, right, Side.BUY),
    ]
