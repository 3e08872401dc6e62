"""What the templates in markets/primex/live/ draw."""

from decimal import Decimal
from heapq import nlargest
from typing import Final, NamedTuple

from engines.messages import Audience, Side
from engines.prices import plain
from engines.primex import Filled, Pri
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


class Place(NamedTuple):
    posting: Posting | None
    quantity: int = 0
    prices: tuple[tuple[int, Decimal], ...] = ()
    """Each response on offer: its improvement in cents, and its price."""


class Print(NamedTuple):
    time_ms: int
    trade: Filled
    cents: str


def public(view: PublicView[Settings, MarketView]) -> Context:
    market = view.market
    tape = [
        Print(time_ms, trade, plain(trade.improvement / CENT))
        for time_ms, trade in reversed(view.tape[-TAPE_ROWS:])
        if isinstance(trade, Filled)
    ]
    return {
        "fair": (market.bid + market.ask) / 2,
        "places": [_place(market, posting) for posting in market.places],
        "tape": tape,
    }


def _place(market: MarketView, posting: Posting | None) -> Place:
    if posting is None or not posting.is_open:
        return Place(posting)
    quote = market.ask if posting.side is Side.BUY else market.bid
    prices = tuple((cents, quote - posting.side.sign * cents * CENT) for cents in RESPONSE_CENTS)
    return Place(posting, min(posting.left, LOT), prices)


def controls() -> Context:
    offers: dict[Side, list[Pri]] = {
        side: [indication(side, cents) for cents in STANDING_CENTS] for side in Side
    }
    return {"lot": LOT, "offers": list(offers.items()), "minimums": STANDING_CENTS}


def hidden(game: PrimexGame) -> Context:
    market = game.market.view(Audience.REFEREE)
    orders = [
        {
            "auction": auction,
            "terms": terms,
            "sender": game.senders.get(terms.id, ""),
            "secret": game.pending_news.get(terms.id),
        }
        for auction in market.auctions[:HIDDEN_ROWS]
        if (terms := auction.terms)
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
        "secrets": list(game.pending_news.values())[:HIDDEN_ROWS],
    }
