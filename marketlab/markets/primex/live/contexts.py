"""What the templates in markets/primex/live/ are drawn from."""

from decimal import Decimal
from heapq import nlargest
from typing import Final, NamedTuple

from engines.messages import Audience, Side
from engines.prices import plain
from engines.primex import Filled, Order, Pri
from engines.primex.play.game import PrimexGame
from engines.primex.play.robots import indication
from engines.primex.play.settings import CENT, LOT, Settings
from engines.primex.play.view import MarketView, Posting
from engines.simulation.views import PublicView
from marketlab.kit.types import Context

RESPONSE_CENTS: Final = (0, 1, 2, 3)
STANDING_CENTS: Final = (0, 1, 2, 3, 4)
TAPE_ROWS: Final = 4
HIDDEN_ROWS: Final = 6


class Slot(NamedTuple):
    """One of the fixed positions in which an auction is shown, with its response buttons."""

    posting: Posting | None
    quantity: int = 0
    prices: tuple[tuple[int, Decimal], ...] = ()
    """Each response on offer: its improvement in cents, and its price."""


class TapeRow(NamedTuple):
    time_ms: int
    trade: Filled
    cents: str


class AuctionRow(NamedTuple):
    """An open auction as the instructor sees it."""

    label: str
    order: Order
    sender: str
    """The seat that sent the order, or "" for a scripted customer or the instructor."""
    is_informed: bool


def public(view: PublicView[Settings, MarketView]) -> Context:
    market = view.market
    tape = [
        TapeRow(time_ms, trade, plain(trade.improvement / CENT))
        for time_ms, trade in reversed(view.tape[-TAPE_ROWS:])
        if isinstance(trade, Filled)
    ]
    return {
        "fair": (market.bid + market.ask) / 2,
        "slots": [_slot(market, posting) for posting in market.places],
        "tape": tape,
    }


def _slot(market: MarketView, posting: Posting | None) -> Slot:
    if posting is None or not posting.is_open:
        return Slot(posting)
    quote = market.ask if posting.side is Side.BUY else market.bid
    prices = tuple((cents, quote - posting.side.sign * cents * CENT) for cents in RESPONSE_CENTS)
    return Slot(posting, min(posting.left, LOT), prices)


def controls() -> Context:
    offers: dict[Side, list[Pri]] = {
        side: [indication(side, cents) for cents in STANDING_CENTS] for side in Side
    }
    return {"lot": LOT, "offers": list(offers.items()), "minimums": STANDING_CENTS}


def hidden(game: PrimexGame) -> Context:
    market = game.market.view(Audience.REFEREE)
    orders = [
        AuctionRow(
            auction.auction, order, game.senders.get(order.id, ""), order.id in game.pending_news
        )
        for auction in market.auctions[:HIDDEN_ROWS]
        if (order := auction.terms)
    ]
    # Equal offers stay oldest first, which is the order in which they trade.
    best = [
        each
        for side in Side
        for each in nlargest(
            HIDDEN_ROWS // 2,
            (each for each in market.indications if each.side is side),
            key=lambda each: each.offset or 0,
        )
    ]
    return {
        "orders": orders,
        "indications": best,
        "indication_count": len(market.indications),
        "pending_news": list(game.pending_news.values())[:HIDDEN_ROWS],
    }
