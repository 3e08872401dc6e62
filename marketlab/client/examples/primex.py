"""For the crowd in `the-crowd`: answer the oldest auction, unless it would pile up one side."""

from collections.abc import Iterator
from random import Random

from engines.messages import Command
from engines.primex import Respond
from engines.primex.play.view import Seat
from marketlab.client import main


def strategy(view: Seat, chance: Random) -> Iterator[Command]:
    for auction in view.market.auctions:
        if abs(view.position - auction.side.sign * 100) <= 500:
            yield Respond("", auction.auction, 100, offset=chance.choice((2, 3)))
            return


if __name__ == "__main__":
    main(strategy, market="primex")
