"""For `best-execution`: buy in equal slices, spread evenly over the round."""

from collections.abc import Iterator
from random import Random

from engines.messages import Command, Side
from engines.routing import Direct, Route, Router, Venue
from engines.routing.play.terms import CustomerView, Ways
from marketlab.client import main


def strategy(view: CustomerView, chance: Random) -> Iterator[Command]:
    orders_sent = view.settings.orders - view.orders_left
    is_due = view.now_ms >= orders_sent * view.ends_ms / view.settings.orders
    if is_due and view.orders_left and view.shares_left:
        shares = max(view.shares_left // view.orders_left // 100, 1) * 100
        if view.settings.ways is Ways.HAND:
            yield Direct("", Venue.TSE, Side.BUY, shares)
        else:
            router = Router.R_CROSS if view.settings.ways is Ways.R_CROSS else Router.PRICE
            yield Route("", Side.BUY, shares, router=router)


if __name__ == "__main__":
    main(strategy, market="routing")
