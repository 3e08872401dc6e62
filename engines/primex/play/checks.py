"""The game's own objections to what a seat sends. Each function yields them in order."""

from collections.abc import Iterator
from decimal import Decimal

from engines.messages import Refused, Side
from engines.primex import Order, Pri, Respond
from engines.primex.play import messages as no
from engines.primex.play.settings import CENT, LOT, MAX_AUCTIONS
from engines.primex.play.view import Seat
from engines.primex.refusals import NoSuchAuction
from engines.primex.rules import is_price


def of_response(view: Seat, response: Respond, already_won: int) -> Iterator[Refused]:
    auction = next((each for each in view.market.auctions if each.auction == response.order), None)
    if auction is None:
        # The engine also accepts an order's id here, which would bypass the limits below.
        yield NoSuchAuction(response.id, response.order)
        return
    quantity = min(response.quantity or auction.quantity, auction.quantity)
    if already_won + quantity > LOT:
        yield no.PastShareOfAuction(response.id, LOT, LOT - already_won)
    cents: Decimal | int = response.offset or 0
    if response.price is not None and is_price(response.price):
        quote = view.market.ask if auction.side is Side.BUY else view.market.bid
        cents = auction.side.sign * (quote - response.price) / CENT
    yield from _generosity(view, response.id, cents)
    yield from _position(view, response.id, auction.side.opposite, quantity)


def of_indication(view: Seat, indication: Pri) -> Iterator[Refused]:
    if not view.settings.indications:
        yield no.NoIndicationsThisRound(indication.id)
    if any(each.side is indication.side for each in view.market.indications):
        yield no.AlreadyIndicating(indication.id)
    yield from _generosity(view, indication.id, indication.offset)
    yield from _position(view, indication.id, indication.side, indication.quantity)


def of_order(view: Seat, order: Order) -> Iterator[Refused]:
    side, own = Side(view.brief["side"]), view.market.desk
    if order.side is not side or order.price is not None or order.route:
        yield no.NotTheClientsOrder(order.id, side)
    if order.min_improvement and not view.settings.customers_may_ask:
        yield no.NoMinimumsThisRound(order.id)
    if view.settings.own_costs and not order.exposure_seconds:
        yield no.MustBeExposed(order.id)
    if own.order is not None:
        yield no.OrderStillOpen(order.id)
    if order.quantity > own.waiting:
        yield no.MoreThanClientsWant(order.id, own.waiting)
    if len(view.market.auctions) >= MAX_AUCTIONS:
        yield no.TooManyAuctions(order.id, MAX_AUCTIONS)


def room(view: Seat, side: Side) -> int:
    """The shares that a seat may still add on one side, if its indication there fills too."""
    standing = sum(each.quantity for each in view.market.indications if each.side is side)
    return max(view.settings.position_limit - side.sign * view.position - standing, 0)


def _generosity(view: Seat, command_id: str, cents: Decimal | int) -> Iterator[Refused]:
    most = int((view.market.ask - view.market.bid) / CENT / 2)
    if view.settings.own_costs and cents > most:
        yield no.PastFairPrice(command_id, most)


def _position(view: Seat, command_id: str, side: Side, quantity: int) -> Iterator[Refused]:
    if quantity > (left := room(view, side)):
        yield no.PastPositionLimit(command_id, side, view.settings.position_limit, left)
