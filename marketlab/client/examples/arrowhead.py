"""For `opening-bell`: offer one share at a time, at a yen better than it is worth to you."""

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
        yield Order("", side, 1, Decimal(worths_left[0]) - side.sign)


if __name__ == "__main__":
    main(strategy, market="arrowhead")
