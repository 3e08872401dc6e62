"""Look-ups that explain the rules, for pages and notebooks. Prices are yen."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import chain, islice, repeat
from math import ceil, floor
from typing import Final

from engines.arrowhead.commands import Rules, Setup, Ticks
from engines.arrowhead.dealing import Rota
from engines.arrowhead.grid import TENTHS_PER_YEN, yen
from engines.arrowhead.listing import Listing
from engines.arrowhead.tables import RULE_SETS
from engines.arrowhead.view import Depth, PriceRange, View
from engines.messages import Record, Side

MAX_UNITS_LISTED: Final = 1000


class PriceFacts(Record, frozen=True):
    """What the tables give for one price: the tick if it is an order's price, the daily limits if
    it is the base price, and the renewal interval if it is the reference price."""

    tick: Decimal
    on_tick: bool
    limit_width: Decimal
    limits: PriceRange
    interval: Decimal


def look_up(rules: Rules, price: Decimal, ticks: Ticks = Ticks.STANDARD) -> PriceFacts:
    """Raises `InputError` for a price that could not be a base price under these rules."""
    listing = Listing(Setup(rules, price, ticks=ticks))
    return PriceFacts(
        tick=yen(listing.grid.tick_at(listing.base)),
        on_tick=listing.base in listing.grid,
        limit_width=yen(listing.rules.widths.limit(listing.base)),
        limits=PriceRange(yen(listing.lower), yen(listing.upper)),
        interval=yen(listing.rules.widths.interval(listing.base)),
    )


def ticks_around(setup: Setup, price: Decimal, each_side: int) -> list[Decimal]:
    """A ladder's rows, highest first: `each_side` ticks above and below a price, and the price
    itself if it is a tick, as far as the daily limits allow."""
    listing = Listing(setup)
    grid = listing.grid
    tenths = min(max(price * TENTHS_PER_YEN, Decimal(listing.lower)), Decimal(listing.upper))

    def walk(tick: int, sign: int) -> Iterator[int]:
        step = grid.ceiling if sign > 0 else grid.floor
        while listing.lower <= (tick := step(tick + sign)) <= listing.upper:
            yield tick

    above = list(islice(walk(floor(tenths), 1), each_side))
    at = [floor(tenths)] if tenths == grid.floor(floor(tenths)) else []
    below = islice(walk(ceil(tenths), -1), each_side)
    return [yen(tick) for tick in (*reversed(above), *at, *below)]


class Conditions(Record, frozen=True):
    """Itayose's conditions at one price. `demand` and `supply` are the shares that accept it."""

    price: Decimal
    demand: int
    supply: int
    volume: int
    market_orders_fill: bool  # (a)
    better_orders_fill: bool  # (b)
    one_side_fills: bool  # (c)
    other_side_gets_unit: bool | None  # (d), and None under rules without it

    @property
    def valid(self) -> bool:
        met = self.market_orders_fill and self.better_orders_fill and self.one_side_fills
        return self.volume > 0 and met and self.other_side_gets_unit is not False


def conditions_at(view: View, price: Decimal) -> Conditions:
    buys_above, demand = _eager_and_willing(view.buys, Side.BUY, price)
    sells_below, supply = _eager_and_willing(view.sells, Side.SELL, price)
    volume = min(demand, supply)
    sides = ((view.buys, buys_above), (view.sells, sells_below))
    gets_unit = (demand == volume > sells_below) or (supply == volume > buys_above)
    return Conditions(
        price=price,
        demand=demand,
        supply=supply,
        volume=volume,
        market_orders_fill=max(view.buys.market, view.sells.market) <= volume,
        better_orders_fill=all(eager <= max(volume, depth.market) for depth, eager in sides),
        one_side_fills=volume > 0,  # whatever trades is the whole of the smaller side
        other_side_gets_unit=gets_unit if RULE_SETS[view.rules].needs_unit_on_other_side else None,
    )


def allocation_order(
    rules: Rules, wanted: Mapping[str, int], units: int, *, stop_allocation: bool = False
) -> list[str]:
    """Who gets each unit, up to `MAX_UNITS_LISTED`, when `units` are dealt to simultaneous orders.

    `wanted` gives each participant's units, in the order of their earliest orders.
    """
    graded = RULE_SETS[rules].graded_dealing
    rota = Rota(wanted, graded=graded and not stop_allocation)
    units = max(0, min(units, sum(wanted.values())))
    if graded and stop_allocation:
        deals = rota.deal_pro_rata(units)
    else:
        deals = (rota.deal(1) for _unit in range(units))
    names = chain.from_iterable(repeat(*share) for deal in deals for share in deal.items())
    return list(islice(names, MAX_UNITS_LISTED))


def _eager_and_willing(depth: Depth, side: Side, price: Decimal) -> tuple[int, int]:
    """The shares that would go beyond a price, and those together with the shares at it."""
    beyond = (level for level in depth.levels if (level.price - price) * side.sign > 0)
    eager = depth.market + sum(level.quantity for level in beyond)
    return eager, eager + sum(level.quantity for level in depth.levels if level.price == price)
