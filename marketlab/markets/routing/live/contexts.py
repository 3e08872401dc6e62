"""What the live templates are drawn from."""

from decimal import Decimal
from heapq import nlargest
from typing import Final

from django.utils.translation import gettext as _

from engines import routing as sor
from engines.messages import Audience
from engines.prices import MS_PER_SECOND
from engines.routing import Status, Venue
from engines.routing.play.game import BestExecution
from engines.routing.play.offers import DARK_SAVING, usual_dark_shares
from engines.routing.play.settings import BASE_PRICE, UNIT, Settings, Ways
from engines.routing.play.view import CustomerView, OffersView
from engines.routing.venues import DIRECT_VENUES
from engines.simulation.views import SeatView
from marketlab.kit.money import YEN, money, per_share
from marketlab.kit.types import Context
from marketlab.markets.arrowhead.figures import figure, percent
from marketlab.markets.arrowhead.picture import status as tse_status
from marketlab.markets.routing.currency import PADDED_YEN
from marketlab.markets.routing.forms import SYSTEM_CHOICES
from marketlab.markets.routing.live.decisions import signed, way_name
from marketlab.markets.routing.picture import BROKEN, STOPPED, delay_text

FULL_BAR_YEN: Final = Decimal(4)
"""The saving per share that fills a venue's bar."""
SLOW_MS: Final = 500
"""A shorter delay is not shown."""
TSE_LEVELS: Final = 3
CUSTOMERS_SHOWN: Final = 8
SIZES: Final = (200, 500, 1000, 2000)


def offers(view: OffersView | CustomerView) -> Context:
    market = view.market
    tse = market.tse
    benchmark = tse.sells.levels[0].price if tse.in_zaraba and tse.sells.levels else None
    by_hand = view.settings.ways.allows(Ways.HAND)
    problems = [str(label) for system, label in BROKEN.items() if system in market.down]
    if not tse.in_zaraba:
        problems.insert(0, _("TSE · %(state)s") % {"state": tse_status(tse).text})
    return {
        "venues": [_venue_row(each, benchmark, by_hand=by_hand) for each in market.venues],
        "by_hand": by_hand,
        "turn_ms": view.settings.turn_seconds * MS_PER_SECOND,
        "usual_dark_shares": figure(usual_dark_shares(view.settings)),
        "dark_saving": f"{DARK_SAVING:.1f}",
        "problems": problems,
        "deeper": [
            (figure(level.quantity), figure(level.price))
            for level in tse.sells.levels[1:TSE_LEVELS]
        ],
    }


def ticket(view: SeatView[Settings, sor.View]) -> Context:
    settings = view.settings
    usual = -(-settings.shares // (settings.orders * UNIT)) * UNIT
    others = sorted(set(SIZES) - {usual}, key=lambda size: abs(size - usual))[: len(SIZES) - 1]
    return {
        "sizes": sorted(size for size in (usual, *others) if size < settings.shares),
        "usual": usual,
        "has_price": settings.ways.allows(Ways.PRICE),
        "has_free": settings.ways.allows(Ways.R_CROSS),
        "fee": per_share(settings.commission * BASE_PRICE, PADDED_YEN),
    }


def progress(view: CustomerView) -> Context:
    orders, latest = view.market.orders, view.latest
    to_buy = (
        view.shares_left if view.settings.turn_seconds else view.settings.shares - view.position
    )
    result = latest.result if latest else Decimal(0)
    others = latest.others if latest else ()
    return {
        "to_buy": figure(to_buy),
        "result": signed(result),
        "is_loss": result < 0,
        "others": [
            {
                "name": way_name(each.way, each.venue),
                "gain": signed(each.gain),
                "is_guess": each.way is Ways.R_CROSS,
                "is_better": round(each.gain) > round(result),
            }
            for each in others
        ],
        "charge": signed(Decimal(-view.unbought * view.settings.unfinished_yen)),
        "is_travelling": any(order.travelling for order in orders),
        "waiting": [
            (order, {"do": "cancel", "id": order.id})
            for order in orders
            if not order.travelling and not order.price
        ],
    }


def secrets(game: BestExecution) -> Context:
    dark = game.market.view(Audience.REFEREE).venues[-1]
    behind = nlargest(CUSTOMERS_SHOWN, game.accounts, key=game.shares_left)
    return {
        "dark": dark.sells[:TSE_LEVELS],
        "customers": [
            {
                "trader": trader,
                "to_buy": figure(game.shares_left(trader)),
                "orders": game.orders_left(trader),
                "improvement": money(game.executions.tally(trader).improvement, YEN),
            }
            for trader in behind
        ],
    }


def levers() -> Context:
    return {"systems": SYSTEM_CHOICES, "venues": [venue.value for venue in Venue]}


def _venue_row(each: sor.VenueView, benchmark: Decimal | None, *, by_hand: bool) -> Context:
    venue = each.venue
    best = each.sells[0] if each.sells and each.status is Status.OPEN else None
    row: Context = {
        "name": venue.value,
        "stopped": STOPPED.get(each.status, ""),
        "delay": delay_text(each.delay_ms) if each.delay_ms >= SLOW_MS else "",
        "volume": figure(each.volume),
        "is_direct": by_hand and venue in DIRECT_VENUES,
    }
    if best is None:
        return row
    saving = benchmark - best.price if benchmark else Decimal(0)
    return row | {
        "price": f"{best.price:,.1f}",
        "limit": "" if venue is Venue.TSE else str(best.price),
        "quantity": figure(best.quantity),
        "saving": f"{saving:.1f}" if saving > 0 else "",
        "is_dearer": saving < 0,
        "width": percent(min(max(saving, Decimal(0)), FULL_BAR_YEN), FULL_BAR_YEN),
    }
