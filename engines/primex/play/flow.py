"""The scripted customers. Their orders depend on the seed and the time, never on the trading."""

from collections.abc import Callable
from math import ceil
from random import Random
from typing import Final

from engines.messages import Side
from engines.primex import Order
from engines.primex.play import settings as fixed
from engines.primex.play.settings import Settings
from engines.primex.rules import LARGEST_ORDER

# Opposite orders trade with each other, which leaves the crowd nothing. So buyers and sellers come
# in waves, each of which ends with an empty turn.
TURNS_PER_WAVE: Final = 4
CROWD_PER_LOT: Final = 8


def scripted_order(
    settings: Settings, second: int, crowd: int, stream: Callable[..., Random]
) -> Order | None:
    turn, off_beat = divmod(second, settings.seconds_between_orders)
    wave, place = divmod(turn, TURNS_PER_WAVE)
    if off_beat or place == TURNS_PER_WAVE - 1:
        return None
    side = stream("waves", wave // 2).sample(list(Side), 2)[wave % 2]
    # Every draw is made whatever the settings, so that rounds with one seed stay comparable.
    chance = stream("order", turn)
    informed = chance.randrange(100) < settings.informed_percent
    is_large = chance.randrange(100) < settings.large_percent(informed=informed)
    is_long = chance.randrange(100) < settings.long_percent
    minimum = chance.randint(1, fixed.LARGEST_MINIMUM_CENTS)
    return Order(
        "",
        side,
        min(usual_quantity(crowd) * (fixed.LARGE_LOTS if is_large else 1), LARGEST_ORDER),
        seconds=30 if is_long else 15,
        min_improvement=minimum if settings.minimums else 0,
        trader=fixed.INFORMED if informed else fixed.PUBLIC,
    )


def usual_quantity(crowd: int) -> int:
    """Orders grow with the crowd, so that everyone in a large class still gets to trade."""
    return fixed.LOT * max(ceil(crowd / CROWD_PER_LOT), 1)
