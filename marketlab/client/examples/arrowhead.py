"""For `opening-bell`: name your value for an auction, and otherwise go by the last price."""

from collections.abc import Iterator
from decimal import Decimal
from random import Random

from engines.arrowhead import Order
from engines.arrowhead.play.terms import SIDES, Seat
from engines.messages import Command
from marketlab.client import main


def strategy(view: Seat, chance: Random) -> Iterator[Command]:
    side = SIDES[view.role]
    worths_left = view.brief["worths"].split()[view.score.volume :]
    if worths_left and not view.market.orders:
        price = Decimal(worths_left[0])
        if view.market.in_zaraba and (price - view.market.reference) * side.sign > 0:
            price = view.market.reference
        yield Order("", side, worths_left.count(worths_left[0]), price)


if __name__ == "__main__":
    main(strategy, market="arrowhead")
