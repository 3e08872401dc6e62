"""For `block-desk`: glad of the best price, and less so of each worse one, up to its worth."""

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
        regions = []
        for step in range(7):
            price = view.market.midpoint + side.sign * TICK * (step - 3)
            # Only the urgent shares go past the patient ones' worth.
            for worth, shares in (("patient_worth", "order"), ("urgent_worth", "urgent")):
                if side.sign * (Decimal(view.brief.get(worth, price)) - price) >= 0:
                    size = int(view.brief.get(shares, left))
                    regions.append(Region(price, size, priority=1 - Decimal(step) / 10))
        yield Profile("", side, tuple(regions))


if __name__ == "__main__":
    main(strategy, market="optimark")
