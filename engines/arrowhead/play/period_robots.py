"""The robots of rounds that are played in periods. None looks at which year's rules apply."""

from collections.abc import Iterable, Iterator
from random import Random
from typing import Final

from engines.arrowhead import Order, Phase
from engines.arrowhead.play.moves import (
    best_facing,
    choices,
    less_eager,
    nearest_limit,
    set_limit,
    within_limits,
)
from engines.arrowhead.play.settings import SIDES, reward
from engines.arrowhead.play.view import Period, Seat, worths_left
from engines.messages import Command, Side
from engines.prices import MS_PER_SECOND
from engines.simulation.views import Strategy

QUOTER_DISTANCES: Final = (1, 2, 3, 4, 6, 8, 11, 14, 17, 20)  # yen from a share's worth
SPRINTER_LOTS: Final = 4
FUND_DELAY_MS: Final = 5_000
FUND_LOTS: Final = 16
FUND_MARGIN: Final = 3
LAST_CALL_MS: Final = 6_000


def sceptic(view: Seat, chance: Random) -> Iterable[Command]:
    """Sets its limit by the headline's change times its chance of being true. Near the end it
    gives up half its commission, to the nearest button."""
    if not (worths := worths_left(view)):
        return ()
    period = view.period
    if not (period and period.headline):
        return set_limit(view, worths[0])
    limit = period.headline.expected
    if period.ends_ms - view.now_ms <= LAST_CALL_MS:
        limit += SIDES[view.role].sign * reward(view.settings, view.role) / 2
    return set_limit(view, nearest_limit(period.headline, view.settings, SIDES[view.role], limit))


def guesser(view: Seat, chance: Random) -> Iterable[Command]:
    """Weighs every other headline by its chance, and believes or ignores the rest."""
    headline = view.period and view.period.headline
    if view.market.orders or not (headline and worths_left(view)):
        return ()
    guess = chance.choice((headline.before, headline.claimed, *[headline.expected] * 2))
    return set_limit(view, nearest_limit(headline, view.settings, SIDES[view.role], guess))


def believer(view: Seat, chance: Random) -> Iterable[Command]:
    """Believes every headline, and half the time takes any price."""
    if view.market.orders or not (view.period and view.period.headline):
        return ()
    return set_limit(view, None if chance.random() < 0.5 else view.period.headline.claimed)


def shrewd(view: Seat, chance: Random) -> Iterable[Command]:
    """Names its value for an auction. Otherwise it names the going price, and near the end takes
    whatever still gains."""
    if not (worths := worths_left(view)):
        return ()
    side, worth, period = SIDES[view.role], worths[0], view.period
    if view.market.phase is not Phase.CONTINUOUS:
        return set_limit(view, worth)
    going_price = period.opening_price if period else None
    limit = less_eager(side, worth - side.sign, going_price or view.market.reference)
    if (period.ends_ms if period else view.ends_ms) - view.now_ms <= LAST_CALL_MS:
        facing = best_facing(view)
        is_gainful = facing is not None and (worth - facing) * side.sign > 0
        limit = facing if facing and is_gainful else limit + side.sign
        limit = less_eager(side, worth - side.sign, limit)
    return set_limit(view, limit)


def dabbler(view: Seat, chance: Random) -> Iterable[Command]:
    """Plays as `shrewd` does, but one look in four it taps any price that the phone offers."""
    if chance.random() < 1 / 4 and (limits := choices(view)):
        return set_limit(view, chance.choice(limits))
    return shrewd(view, chance)


def novice(view: Seat, chance: Random) -> Iterable[Command]:
    """Taps one price at random, and leaves it there."""
    limits = () if view.market.orders else choices(view)
    return set_limit(view, chance.choice(limits)) if limits else ()


def quoter(view: Seat, chance: Random) -> Iterator[Command]:
    """Lays a thin book around the last price between headlines, and never moves it."""
    if not (view.market.orders or _open_period(view)):
        for side in Side:
            for distance in QUOTER_DISTANCES:
                price = within_limits(view, view.market.reference - side.sign * distance)
                yield Order("", side, int(view.brief["lot"]), price)


def sprinter(view: Seat, chance: Random) -> Iterator[Command]:
    """Follows every headline with one market order."""
    period = _due_period(view, view.settings.chaser_delay_seconds * MS_PER_SECOND)
    if period and period.headline:
        side = Side.BUY if period.headline.change > 0 else Side.SELL
        yield Order("", side, SPRINTER_LOTS * int(view.brief["lot"]))


def fund(view: Seat, chance: Random) -> Iterator[Command]:
    """Takes its time over a headline, then bids and offers in size around the expected worth."""
    period = _due_period(view, FUND_DELAY_MS)
    if period and period.headline:
        for side in Side:
            price = within_limits(view, period.headline.expected - side.sign * FUND_MARGIN)
            yield Order("", side, FUND_LOTS * int(view.brief["lot"]), price)


def _open_period(view: Seat) -> Period | None:
    return view.period if view.period and view.period.is_open else None


def _due_period(view: Seat, delay_ms: int) -> Period | None:
    """The open period, if it is that old and this robot has not acted in it yet."""
    period = _open_period(view)
    if not period or view.now_ms < period.began_ms + delay_ms or view.market.orders:
        return None
    return None if view.fills and view.fills[-1].time_ms >= period.began_ms else period


STRATEGIES: Final[dict[str, Strategy]] = {
    strategy.__name__: strategy
    for strategy in (sceptic, guesser, believer, shrewd, dabbler, novice, quoter, sprinter, fund)
}
