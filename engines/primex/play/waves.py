"""Private costs, dealt afresh for each wave of orders. This is ours, and no rule of Primex's."""

from collections.abc import Callable
from random import Random
from typing import Final

from engines.messages import Side
from engines.prices import MS_PER_SECOND
from engines.primex.play.settings import TURNS_PER_WAVE, Settings

# In price steps. Everyone gets each cost once in four waves, so that luck evens out.
DEALER_COSTS: Final = (1, 2, 3, 12)
"""The last is so high that trading in every wave earns nothing."""
CUSTOMER_COSTS: Final = (0, 1, 2, 7)
"""The improvement that another dealer offers the client, which an auction has to beat."""


def wave_ms(settings: Settings) -> int:
    return TURNS_PER_WAVE * settings.seconds_between_orders * MS_PER_SECOND


def first_turn(settings: Settings) -> int:
    """Where hidden offers follow from new costs, a wave opens with a turn in which to make them."""
    return int(settings.own_costs and settings.indications)


def wave_side(wave: int, stream: Callable[..., Random]) -> Side:
    return stream("waves", wave // 2).sample(list(Side), 2)[wave % 2]


def cost_cents(
    settings: Settings, trader: str, wave: int, stream: Callable[..., Random], *, is_customer: bool
) -> int:
    *usual, highest = CUSTOMER_COSTS if is_customer else DEALER_COSTS
    deal, place = divmod(wave, len(usual) + 1)
    chance = stream("costs", trader, deal)
    chance.shuffle(usual)
    # Never last in a deal, so that nobody sits out two waves running.
    usual.insert(chance.randrange(len(usual)), highest)
    return usual[place] * settings.step_cents
