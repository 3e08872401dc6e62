"""What chance decides in a round of periods. Each draw depends only on the seed and its topic."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from math import ceil
from random import Random
from typing import Final, TypeVar

from engines.arrowhead.play.messages import CHANCE_TRUE, Headline, Source
from engines.arrowhead.play.settings import BASE_PRICE, Settings

Stream = Callable[..., Random]
ItemT = TypeVar("ItemT")

MAX_DRIFT: Final = 22
"""How far from the base price chance may take the value, which keeps it off the daily limits."""
PERIODS_PER_DAY: Final = 2
HEADLINE_STEPS: Final = 6
_SOURCES: Final = (*[Source.OFFICIAL] * 3, *[Source.PRESS] * 2, *[Source.RUMOUR] * 3)
_SIGNS: Final = (1, 1, -1, -1)
_VALUE_BANDS: Final = 4


def headline_step(settings: Settings) -> int:
    """Claims, and the limits that a phone offers, are whole multiples of this many yen."""
    return ceil(settings.headline_size / HEADLINE_STEPS)


def headline(stream: Stream, settings: Settings, number: int, value: Decimal) -> Headline:
    step = headline_step(settings)
    steps = settings.headline_size // step - stream("size", number).randrange(3)
    change = _dealt(stream, _SIGNS, number - 1, "sign") * max(steps, 1) * step
    return Headline(_dealt(stream, _SOURCES, number - 1, "source"), value, _inward(value, change))


def is_true(stream: Stream, number: int, claim: Headline) -> bool:
    return stream("truth", number).random() < CHANCE_TRUE[claim.source]


def overnight_move(stream: Stream, settings: Settings, number: int, value: Decimal) -> Decimal:
    """At least half the largest, so that yesterday's price is a poor guide."""
    chance, most = stream("night", number), settings.overnight_move
    return _inward(value, chance.choice((1, -1)) * chance.randint((most + 1) // 2, most))


def eagerness(stream: Stream, settings: Settings, number: int, trader: str) -> int:
    """How far a private value lies from the middle, on the side that favours trading.

    It is from half the spread against to the whole spread in favour. Over four days a trader
    draws once from each quarter of that range in the mornings, and once in the afternoons.
    """
    day, half = divmod(number - 1, PERIODS_PER_DAY)
    band = _dealt(stream, range(_VALUE_BANDS), day, "band", trader, half)
    place = (band + stream("worth", trader, number).random()) / _VALUE_BANDS
    return round(settings.value_spread * (1.5 * place - 0.5))


def _dealt(stream: Stream, deck: Sequence[ItemT], index: int, *topic: object) -> ItemT:
    """From a deck that is shuffled anew when it runs out, so that every round has a like mix."""
    lap, place = divmod(index, len(deck))
    return stream(*topic, lap).sample(deck, len(deck))[place]


def _inward(value: Decimal, change: int) -> Decimal:
    drift = value + change - BASE_PRICE
    return Decimal(-change if abs(drift) > MAX_DRIFT and drift * change > 0 else change)
