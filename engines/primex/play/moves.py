"""The moves that a seat's phone offers, and what each would earn."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Final

from engines.messages import Cancel, Command, Side
from engines.primex import Match, Order, Respond
from engines.primex.play.robots import FEE_CENTS, indication
from engines.primex.play.settings import CENT, CROWD, CUSTOMER, LOT, Clue, Settings
from engines.primex.play.view import Posting, Seat
from engines.simulation.contest import Button

MATCHES: Final = (None, Match.HALF, Match.TWO_CENT)


def response_cents(settings: Settings) -> range:
    """Where the question is whether to trade at all, the quote is the only price."""
    is_take_or_pass = settings.clue is not Clue.NONE and not settings.minimums
    return range(0, (1 if is_take_or_pass else 4) * settings.step_cents, settings.step_cents)


def standing_cents(settings: Settings) -> range:
    """For a hidden offer, and for a customer's minimum."""
    return range(0, 5 * settings.step_cents, settings.step_cents)


def acts_as(view: Seat) -> str:
    return CROWD if view.settings.one_crowd else view.role


def margin_cents(view: Seat) -> Decimal:
    """What a share earns the crowd at the quote, after the fee and the seat's own cost."""
    return (view.market.ask - view.market.bid) / CENT / 2 - FEE_CENTS - view.market.desk.cost_cents


def unanswered(view: Seat) -> list[Posting]:
    """The open auctions on show that the seat has not won yet, from the top."""
    return [each for each in view.market.open_postings if each.auction not in view.market.desk.won]


def respond(posting: Posting, cents: int) -> Respond:
    return Respond("", posting.auction, min(posting.left, LOT), offset=cents)


def offer(view: Seat, side: Side, cents: int) -> Iterator[Command]:
    """Leave a hidden offer, in place of any other on that side."""
    standing = next((each for each in view.market.indications if each.side is side), None)
    if standing and standing.offset == cents:
        return
    if standing:
        yield Cancel(standing.id)
    yield indication(side, cents)


def send(view: Seat, minimum: int = 0, match: Match | None = None) -> Iterator[Command]:
    """Send the client's order. A customer's replaces one that has another minimum."""
    own = view.market.desk
    if own.order and (view.role != CUSTOMER or own.order.min_improvement == minimum):
        return
    if own.order:
        yield Cancel(own.order.id)
    if own.waiting:
        side = Side(view.brief["side"])
        yield Order("", side, min(own.waiting, LOT), min_improvement=minimum, match=match)


def offer_sides(view: Seat) -> list[Side]:
    if not view.settings.indications:
        return []
    return [view.market.wave.side.opposite] if view.market.wave else list(Side)


def buttons(view: Seat) -> list[Button]:
    """In reading order. One that is pressed already sends nothing here."""
    settings = view.settings
    if acts_as(view) == CROWD:
        offers = [
            list(offer(view, side, cents))
            for side in offer_sides(view)
            for cents in standing_cents(settings)
        ]
        prices = response_cents(settings)
        responses = [[respond(each, cents)] for each in unanswered(view) for cents in prices]
        return [*offers, *responses]
    if view.role == CUSTOMER:
        minimums = standing_cents(settings) if settings.customers_may_ask else (0,)
        return [list(send(view, cents)) for cents in minimums]
    return [list(send(view, match=match)) for match in MATCHES]
