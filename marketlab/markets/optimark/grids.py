"""Profiles laid out on the price × size plane, for grid.html."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import partial
from itertools import count, groupby, pairwise
from typing import NamedTuple

import numpy as np

from engines.messages import Side
from engines.optimark import OpenProfile, Profile, Quote, Setup
from engines.optimark.limits import LOT
from engines.optimark.surface import STANDING, Surface
from engines.optimark.ticks import Ticks, from_tenths
from engines.prices import plain
from marketlab.kit.narrator import Narrator
from marketlab.markets.optimark.labels import brief, percent

MIN_ROWS, MAX_ROWS = 7, 11
MAX_BANDS = 100
_USUAL_TICKS = 404  # 50 1/2 in eighths, for a market in which nobody has named a price
_WIDTH = 1000
_THINNEST = 12  # so that a single size stays visible
_NARROWEST_LABELLED = 70


class Band(NamedTuple):
    """Neighbouring sizes, in shares, that have the same priorities."""

    smallest: int
    largest: int


class Shape:
    """What is left of a profile, at any coordinate."""

    def __init__(self, profile: Profile, traded: int, tick: Decimal) -> None:
        self._eagerness = partial(Ticks(tick).eagerness, profile.side)
        surface = Surface.of(profile.regions, profile.cap, self._eagerness)
        self._surface = surface.after(traded // LOT) if traded else surface
        self.edges: list[int] = (self._surface.starts * LOT).tolist()

    def tenths(self, prices: Iterable[Decimal], sizes: Sequence[int]) -> list[list[int]]:
        reach = self._surface.reach_at(np.array(sizes, dtype=np.int64) // LOT)[:STANDING]
        return [(reach >= self._eagerness(price)).sum(axis=0).tolist() for price in prices]


def bands(*shapes: Shape) -> list[Band]:
    edges = sorted({edge for shape in shapes for edge in shape.edges})
    return [Band(start, stop - LOT) for start, stop in pairwise(edges)]


def ladder(centre: Decimal | None, tick: Decimal, rows: int) -> list[Decimal]:
    """`rows` prices a tick apart around `centre`, highest first."""
    middle = _USUAL_TICKS if centre is None else int(centre // tick)
    lowest = max(middle - (rows - 1) // 2, 1)
    return [Ticks(tick).price(ticks) for ticks in reversed(range(lowest, lowest + rows))]


def prices_to_show(named: Iterable[Decimal], tick: Decimal) -> list[Decimal]:
    """Every tick around the named prices or, if those are far apart, the middle ones alone."""
    prices = sorted(set(named), reverse=True)
    if not prices:
        return ladder(None, tick, MIN_ROWS)
    rows = int((prices[0] - prices[-1]) // tick) + 3
    if rows <= MAX_ROWS:
        return ladder((prices[0] + prices[-1]) / 2, tick, max(rows, MIN_ROWS))
    if len(prices) <= MAX_ROWS - 2:
        prices = [price for price in (prices[0] + tick, *prices, prices[-1] - tick) if price > 0]
    first = max(len(prices) - MAX_ROWS, 0) // 2
    return prices[first : first + MAX_ROWS]


def round_size(shares: int) -> int:
    """The first round number, no smaller than `shares`, that an axis can end on."""
    candidates = (step * 10**power for power in count(2) for step in (10, 15, 20, 30, 40, 50, 75))
    return int(next(size for size in candidates if size >= shares))


class Row(NamedTuple):
    price: str
    top: str
    middle: str
    quoted: Side | None


class Mark(NamedTuple):
    """A point on a grid, in percentages of its width and height, with any label."""

    x: str
    y: str
    text: str = ""
    tenths: int = 0


class Drawing(NamedTuple):
    paths: list[tuple[int, str]]
    """Each priority in tenths, with the outline of its cells."""
    numbers: list[Mark]


class Plane:
    """The axes that all the profiles of one picture share."""

    def __init__(
        self, profiles: Sequence[OpenProfile], quote: Quote | None, words: Narrator[Setup]
    ) -> None:
        quoted = {quote.ask: Side.SELL, quote.bid: Side.BUY} if quote else {}
        named = (region.price for each in profiles for region in each.profile.regions)
        self.prices = prices_to_show([*named, *quoted], words.setup.tick)
        self.largest = round_size(max((each.remaining for each in profiles), default=0))
        height = len(self.prices)
        self.view_box = f"0 0 {_WIDTH} {height}"
        self.rows = [
            Row(words.price(at), percent(row, height), percent(row + 0.5, height), quoted.get(at))
            for row, at in enumerate(self.prices)
        ]
        self.quoted_rows = [row for row in self.rows if row.quoted]
        self.size_marks = [Mark(percent(n, 5), "", brief(self.largest * n // 5)) for n in range(6)]

    def spot(self, price: Decimal, shares: int) -> Mark | None:
        if price not in self.prices:
            return None
        return Mark(percent(shares, self.largest), self.rows[self.prices.index(price)].middle)

    def draw(self, shape: Shape) -> Drawing:
        columns = bands(shape)
        if len(columns) > MAX_BANDS:
            step = max(self.largest // MAX_BANDS // LOT, 1) * LOT
            columns = [Band(end - step + LOT, end) for end in range(step, self.largest + 1, step)]
        cells = shape.tenths(self.prices, [band.largest for band in columns])
        outlines: defaultdict[int, str] = defaultdict(str)
        numbers = []
        for index, row in enumerate(cells):
            for tenths, run in groupby(zip(row, columns, strict=True), key=lambda cell: cell[0]):
                if not tenths:
                    continue
                stretch = [band for _tenths, band in run]
                right = max(_WIDTH * stretch[-1].largest // self.largest, _THINNEST)
                left = min(_WIDTH * (stretch[0].smallest - LOT) // self.largest, right - _THINNEST)
                outlines[tenths] += f"M{left} {index}H{right}v1H{left}z"
                if right - left >= _NARROWEST_LABELLED:
                    x, y = percent((left + right) / 2, _WIDTH), self.rows[index].middle
                    numbers.append(Mark(x, y, plain(from_tenths(tenths)), tenths))
        return Drawing(sorted(outlines.items()), numbers)
