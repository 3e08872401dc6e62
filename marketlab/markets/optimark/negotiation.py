"""A negotiated trade as three small tables: the buyer's priorities, the seller's, their product."""

from collections.abc import Sequence
from decimal import Decimal
from math import ceil
from typing import NamedTuple, TypeVar

from engines.messages import Side
from engines.optimark import CQS, Profile, ProfileClass, Region, Setup, View, events
from engines.optimark.limits import FULL_PRIORITY, LOT
from engines.prices import from_units, plain
from marketlab.kit.narrator import Narrator
from marketlab.markets.optimark.grids import Band, Shape, bands, ladder
from marketlab.markets.optimark.labels import brief

ROWS = 7
MAX_COLUMNS = 4

T = TypeVar("T")


class Cell(NamedTuple):
    text: str
    tenths: int
    wins: bool


class Table(NamedTuple):
    role: str
    """buy, sell or mutual."""
    id: str
    rows: list[tuple[str, list[Cell]]]


class Negotiation(NamedTuple):
    trade: events.Negotiated
    shapes: tuple[Shape, Shape]
    prices: list[Decimal]
    columns: list[str]
    tables: list[Table]


def negotiation(trade: events.Negotiated, before: View, words: Narrator[Setup]) -> Negotiation:
    """`before` is the market as the trade's cycle began."""
    tick = words.setup.tick
    buyer = Shape(_profile(trade.buy, Side.BUY, before), trade.buyer.traded_before, tick)
    seller = Shape(_profile(trade.sell, Side.SELL, before), trade.seller.traded_before, tick)
    prices = ladder(trade.price, tick, ROWS)
    every = bands(buyer, seller)
    winner = next(band for band in every if band.largest >= trade.quantity)
    columns = _around(every, winner, MAX_COLUMNS)
    sizes = [band.largest for band in columns]
    bids, offers = buyer.tenths(prices, sizes), seller.tenths(prices, sizes)

    def table(role: str, name: str, cells: list[list[int]], one: int) -> Table:
        def cell(price: Decimal, band: Band, value: int) -> Cell:
            wins = (price, band) == (trade.price, winner)
            return Cell(plain(from_units(value, one)), ceil(value * FULL_PRIORITY / one), wins)

        rows = [
            (words.price(price), [cell(price, *pair) for pair in zip(columns, row, strict=True)])
            for price, row in zip(prices, cells, strict=True)
        ]
        return Table(role, name, rows)

    tables = [
        table("buy", trade.buy, bids, FULL_PRIORITY),
        table("sell", trade.sell, offers, FULL_PRIORITY),
        table("mutual", "", product(bids, offers), FULL_PRIORITY**2),
    ]
    return Negotiation(trade, (buyer, seller), prices, [_heading(b) for b in columns], tables)


def product(bids: list[list[int]], offers: list[list[int]]) -> list[list[int]]:
    """Mutual priorities, in hundredths."""
    return [
        [bid * offer for bid, offer in zip(*rows, strict=True)]
        for rows in zip(bids, offers, strict=True)
    ]


def _profile(name: str, side: Side, view: View) -> Profile:
    if name == CQS and (quote := view.quote):
        best = (quote.bid, quote.bid_size) if side is Side.BUY else (quote.ask, quote.ask_size)
        return Profile(CQS, side, (Region(*best),), ProfileClass.CQS)
    return next(each.profile for each in view.profiles if each.profile.id == name)


def _around(items: Sequence[T], centre: T, most: int) -> Sequence[T]:
    first = max(min(items.index(centre) - most // 2, len(items) - most), 0)
    return items[first : first + most]


def _heading(band: Band) -> str:
    if band.smallest == band.largest:
        return brief(band.largest)
    if band.smallest == LOT:
        return f"≤{brief(band.largest)}"
    return f"{brief(band.smallest)}–\N{ZERO WIDTH SPACE}{brief(band.largest)}"
