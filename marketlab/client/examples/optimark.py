"""For `block-desk`: glad to trade at the midpoint, and less so at each of the next three ticks."""

from collections.abc import Iterator
from decimal import Decimal
from random import Random

from engines.messages import Command, Side
from engines.optimark import Profile, Region
from engines.optimark.play.settings import TICK
from engines.optimark.play.view import Seat
from marketlab.client import main


def strategy(view: Seat, chance: Random) -> Iterator[Command]:
    side, left = Side(view.brief["side"]), int(view.brief["shares"]) - view.score.volume
    if left and not view.market.profiles:
        prices = [view.market.midpoint + side.sign * TICK * ticks for ticks in range(4)]
        priorities = map(Decimal, ("1", "0.8", "0.5", "0.2"))
        regions = (Region(at, left, priority=p) for at, p in zip(prices, priorities, strict=True))
        yield Profile("", side, tuple(regions))


if __name__ == "__main__":
    main(strategy, market="optimark")
