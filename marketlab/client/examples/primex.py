"""For the crowd in `the-crowd`: answer the oldest auction, unless its cost is too high."""

from collections.abc import Iterator
from random import Random

from engines.messages import Command
from engines.primex import Respond
from engines.primex.play.view import Seat
from marketlab.client import main


def strategy(view: Seat, chance: Random) -> Iterator[Command]:
    market = view.market
    margin_cents = int(100 * (market.ask - market.bid) / 2) - 1 - market.desk.cost_cents
    for auction in market.auctions:
        if margin_cents > 0 and auction.auction not in market.desk.won:
            yield Respond("", auction.auction, 500, offset=chance.randrange(margin_cents))
            return


if __name__ == "__main__":
    main(strategy, market="primex")
