"""Strategies for a desk.

`novice`, `regular` and `expert` are the three levels for an order that lasts one cycle. The other
three are for an order that lasts the round.
"""

from collections.abc import Iterator
from random import Random
from typing import Final

from engines.messages import Command
from engines.optimark import Profile
from engines.optimark.play.settings import Order, concession, furthest_price
from engines.optimark.play.shapes import Regions, Shapes, graded
from engines.optimark.play.view import Seat
from engines.prices import MS_PER_SECOND

_CHANCE_TO_ACT: Final = 0.35
_CHANCE_TO_FADE: Final = 0.25
_CHANCE_TO_GRADE: Final = 0.7
_LAST_MOMENT_MS: Final = 8 * MS_PER_SECOND


def ordinary(seat: Seat, chance: Random) -> Iterator[Command]:
    """Sends at a random moment and price, and may ask for more if there are cycles to spare.
    It concedes one tick after each cycle that leaves its order unfinished."""
    shapes, limit = Shapes(seat), seat.settings.limit_ticks
    if not shapes.left or (chance.random() > _CHANCE_TO_ACT and not _is_last_moment(seat)):
        return
    if not seat.market.profiles:
        ticks = chance.randint(-1 if _is_last_cycle(seat) else -3, limit)
        fades = chance.random() < _CHANCE_TO_FADE
        yield from _send(seat, shapes.fading(ticks, limit) if fades else shapes.limit(ticks))
    elif seat.market.cycles and seat.market.profiles[0].time_ms < seat.market.cycles[-1].time_ms:
        profile = seat.market.profiles[0].profile
        shown = concession(profile.side, seat.market.midpoint, furthest_price(profile))
        if shown != limit:
            yield from _send(seat, shapes.limit(min(shown + 1, limit)))


def sensible(seat: Seat, _chance: Random) -> Iterator[Command]:
    """Sends at once, shades while there are cycles to spare, and stops shading for the last."""
    ticks = seat.settings.limit_ticks if _is_last_cycle(seat) else 0
    yield from _send(seat, Shapes(seat).limit(ticks))


def careless(seat: Seat, _chance: Random) -> Iterator[Command]:
    """Waits until just before a cycle, and then shows the worst price that it can bear."""
    if _is_last_moment(seat):
        yield from _send(seat, Shapes(seat).limit(seat.settings.limit_ticks))


def novice(seat: Seat, chance: Random) -> Iterator[Command]:
    """Sends any ready-made profile."""
    if needs_profile(seat):
        yield from _send(seat, chance.choice(list(Shapes(seat).ready_made().values())))


def regular(seat: Seat, chance: Random) -> Iterator[Command]:
    """Usually plays as an expert, and otherwise as a novice."""
    yield from (expert if chance.random() < _CHANCE_TO_GRADE else novice)(seat, chance)


def expert(seat: Seat, _chance: Random) -> Iterator[Command]:
    """Draws a gradient over each part of its order, as far as that part gains."""
    if needs_profile(seat):
        yield from _send(seat, graded(Shapes(seat).order, seat.market.midpoint))


def needs_profile(seat: Seat) -> bool:
    return not seat.market.profiles and Shapes(seat).left > 0


def _is_last_cycle(seat: Seat) -> bool:
    return seat.market.next_cycle_ms == seat.ends_ms


def _is_last_moment(seat: Seat) -> bool:
    return seat.market.next_cycle_ms - seat.now_ms <= _LAST_MOMENT_MS


def _send(seat: Seat, regions: Regions) -> Iterator[Command]:
    """Nothing, if the order is done or the open profile already names these prices."""
    standing = [region.price for sent in seat.market.profiles for region in sent.profile.regions]
    if Shapes(seat).left and standing != [region.price for region in regions]:
        yield Profile("", Order.of(seat.brief).side, regions)
