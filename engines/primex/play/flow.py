"""The scripted customers. Their orders depend on the seed and the time, never on the trading."""

from collections.abc import Callable
from math import ceil
from random import Random

from engines.primex import Order
from engines.primex.play import settings as fixed
from engines.primex.play.clues import dealt_order
from engines.primex.play.settings import TURNS_PER_WAVE, Clue, Settings
from engines.primex.play.waves import first_turn, wave_side
from engines.primex.rules import LARGEST_ORDER


def scripted_order(
    settings: Settings, second: int, crowd: int, stream: Callable[..., Random]
) -> Order | None:
    turn, off_beat = divmod(second, settings.seconds_between_orders)
    wave, place = divmod(turn, TURNS_PER_WAVE)
    place -= first_turn(settings)
    if off_beat or not 0 <= place < settings.orders_per_wave:
        return None
    # Every draw is made whatever the settings, so that rounds with one seed stay comparable.
    chance = stream("order", turn)
    informed = chance.randrange(100) < settings.informed_percent
    is_large = chance.randrange(100) < settings.large_percent(informed=informed)
    is_long = chance.randrange(100) < settings.long_percent
    minimum = chance.randint(1, fixed.LARGEST_MINIMUM_CENTS)
    is_professional = False
    if settings.clue is not Clue.NONE:
        number = wave * settings.orders_per_wave + place
        (is_large, is_professional), informed = dealt_order(settings.clue, number, stream)
    return Order(
        "",
        wave_side(wave, stream),
        min(usual_quantity(settings, crowd) * (fixed.LARGE_LOTS if is_large else 1), LARGEST_ORDER),
        seconds=30 if is_long else 15,
        professional=is_professional,
        min_improvement=minimum * settings.step_cents if settings.minimums else 0,
        trader=fixed.INFORMED if informed else fixed.PUBLIC,
    )


def usual_quantity(settings: Settings, crowd: int) -> int:
    """Orders grow with the crowd, so that everyone in a large class still gets to trade."""
    return fixed.LOT * max(ceil(crowd / settings.crowd_per_lot), 1)
