"""For `best-execution`: pay the commission only when the visible bargains are worth more."""

from collections.abc import Iterator
from random import Random

from engines.messages import Command, Side
from engines.routing import Direct, Route, Router, Venue
from engines.routing.play.terms import CustomerView, Ways
from marketlab.client import main


def strategy(view: CustomerView, chance: Random) -> Iterator[Command]:
    tse_offers = view.market.tse.sells.levels
    if not (is_due(view) and view.orders_left and view.shares_left and tse_offers):
        return
    shares = max(view.shares_left // view.orders_left // 100, 1) * 100
    worth_the_fee = tse_offers[0].price * (1 - view.settings.commission)
    bargains = sum(rung.quantity for rung in view.market.sells if rung.price < worth_the_fee)
    way = view.settings.ways
    if way is Ways.ANY:
        way = Ways.PRICE if 2 * bargains > shares else Ways.R_CROSS
    if way is Ways.HAND:
        yield Direct("", Venue.TSE, Side.BUY, shares)
    else:
        yield Route("", Side.BUY, shares, router=Router(way))


def is_due(view: CustomerView) -> bool:
    """Once a turn, or evenly over a round without turns."""
    if view.turn:
        return view.now_ms >= view.turn.opens_ms and not view.has_sent
    orders_sent = view.settings.orders - view.orders_left
    return view.now_ms >= orders_sent * view.ends_ms / view.settings.orders


if __name__ == "__main__":
    main(strategy, market="routing")
