"""What the templates in markets/primex/live/ are drawn from."""

from decimal import Decimal
from heapq import nlargest
from typing import Final, NamedTuple

from django.utils.translation import gettext as _

from engines.messages import Audience, Side
from engines.prices import plain
from engines.primex import Filled, Order, Pri
from engines.primex.play import moves
from engines.primex.play.clues import ALL_MARKS, BOTH, LARGE, PLAIN, PROFESSIONAL, Marks
from engines.primex.play.game import PrimexGame
from engines.primex.play.robots import FEE_CENTS, indication
from engines.primex.play.settings import CENT, CROWD, CUSTOMER, LOT, Clue, Settings
from engines.primex.play.view import MarketView, Posting, Seat, Tally
from engines.simulation.views import PublicView
from marketlab.kit.money import MINUS
from marketlab.kit.types import Context

TAPE_ROWS: Final = 4
HIDDEN_ROWS: Final = 6


class Slot(NamedTuple):
    """One of the fixed positions in which an auction is shown, with its response buttons."""

    posting: Posting | None
    quantity: int = 0
    prices: tuple[tuple[int, Decimal], ...] = ()
    """Each response on offer: its improvement in cents, and its price."""
    kind: str = ""
    """In a round with a clue."""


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


class Gain(NamedTuple):
    """What a share earns at one button's price."""

    cents: int
    text: str
    is_loss: bool


def kind_of(marks: Marks) -> str:
    return {
        PLAIN: _("Person, small"),
        LARGE: _("Person, large"),
        PROFESSIONAL: _("Fund, small"),
        BOTH: _("Fund, large"),
    }[marks]


def public(view: PublicView[Settings, MarketView]) -> Context:
    market = view.market
    tape = [
        TapeRow(time_ms, trade, plain(trade.improvement / CENT))
        for time_ms, trade in reversed(view.tape[-TAPE_ROWS:])
        if isinstance(trade, Filled)
    ]
    has_clue = view.settings.clue is not Clue.NONE
    tallies = market.tallies or [Tally(*marks, 0, 0) for marks in ALL_MARKS]
    kinds = [(kind_of(Marks(each.is_large, each.is_professional)), each) for each in tallies]
    return {
        "tallies": kinds if has_clue else [],
        "is_take_or_pass": len(moves.response_cents(view.settings)) == 1,
        "margin": _signed((market.ask - market.bid) / CENT / 2 - FEE_CENTS),
        "fair": (market.bid + market.ask) / 2,
        "slots": [_slot(view.settings, market, posting) for posting in market.places],
        "tape": tape,
    }


def _slot(settings: Settings, market: MarketView, posting: Posting | None) -> Slot:
    if posting is None or not posting.is_open:
        return Slot(posting)
    quote = market.ask if posting.side is Side.BUY else market.bid
    prices = tuple(
        (cents, quote - posting.side.sign * cents * CENT)
        for cents in moves.response_cents(settings)
    )
    kind = "" if settings.clue is Clue.NONE else kind_of(posting.marks)
    return Slot(posting, min(posting.left, LOT), prices, kind)


def own(view: Seat) -> Context:
    desk, role = view.market.desk, moves.acts_as(view)
    margin = moves.margin_cents(view) + (0 if role == CROWD else FEE_CENTS)
    amounts = {
        cents: Decimal(cents - desk.cost_cents) if role == CUSTOMER else margin - cents
        for cents in (moves.standing_cents(view.settings) if view.settings.own_costs else ())
    }
    return {
        "own": desk,
        "plays": role,
        "next_shares": min(desk.waiting, LOT) or LOT,
        "gains": [Gain(cents, _signed(amount), amount < 0) for cents, amount in amounts.items()],
    }


def _signed(cents: Decimal) -> str:
    sign = "+" if cents > 0 else MINUS if cents else ""
    return _("%(cents)s¢") % {"cents": sign + plain(abs(cents))}


def controls(view: Seat) -> Context:
    standing = moves.standing_cents(view.settings)
    offers: dict[Side, list[Pri]] = {
        side: [indication(side, cents) for cents in standing] for side in Side
    }
    return {
        "lot": LOT,
        "offers": list(offers.items()),
        "minimums": standing,
        "plays": moves.acts_as(view),
        "has_clue": view.settings.clue is not Clue.NONE,
    }


def hidden(game: PrimexGame) -> Context:
    market = game.market.view(Audience.REFEREE)
    orders = [
        AuctionRow(
            auction.auction, order, game.senders.get(order.id, ""), order.id in game.news.pending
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
        "pending_news": list(game.news.pending.values())[:HIDDEN_ROWS],
    }
