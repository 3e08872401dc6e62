"""How a thoughtful student plays the Tokyo games, and the lazy habits that thought must beat."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from random import Random
from typing import Final

from engines.arrowhead.play.findings import findings
from engines.arrowhead.play.moves import best_facing, choices, less_eager, set_limit
from engines.arrowhead.play.period_robots import sceptic, shrewd
from engines.arrowhead.play.settings import BASE_PRICE, BROKERS, OWNERS, SIDES
from engines.arrowhead.play.view import Seat, worths_left
from engines.messages import Command
from engines.simulation.contest import Button, Contest
from engines.simulation.views import Strategy

LATE_MS: Final = 5_000


def buttons(view: Seat) -> Sequence[Button]:
    return [set_limit(view, limit) for limit in choices(view)]


def _button(place: int) -> Strategy:
    def tap(view: Seat, _chance: Random) -> Iterable[Command]:
        limits = choices(view)
        return set_limit(view, limits[place]) if place < len(limits) else ()

    return tap


def _naming(price_of: Callable[[Seat], Decimal | None]) -> Strategy:
    """A price beyond a private value would be refused, so the value is named in its place."""

    def name(view: Seat, _chance: Random) -> Iterable[Command]:
        worths = worths_left(view)
        if not worths or (price := price_of(view)) is None:
            return ()
        if view.role in OWNERS:
            price = less_eager(SIDES[view.role], price, worths[0])
        return set_limit(view, price)

    return name


def _late(strategy: Strategy) -> Strategy:
    def wait(view: Seat, chance: Random) -> Iterable[Command]:
        ends_ms = view.period.ends_ms if view.period else view.ends_ms
        return strategy(view, chance) if ends_ms - view.now_ms <= LATE_MS else ()

    return wait


def _any_price(view: Seat, _chance: Random) -> Iterable[Command]:
    return set_limit(view, None)


def _margin(yen: int) -> Strategy:
    return _naming(lambda view: worths_left(view)[0] - SIDES[view.role].sign * yen)


def _share_of_claim(share: Decimal) -> Strategy:
    def price_of(view: Seat) -> Decimal | None:
        headline = view.period and view.period.headline
        return headline.before + headline.change * share if headline else None

    return _naming(price_of)


def _shown_price(view: Seat) -> Decimal:
    indicative = view.market.indicative
    return indicative.price if indicative else view.market.reference


_COMMON: Final = {
    "copies the price shown": _naming(_shown_price),
    "takes the best quote": _naming(best_facing),
    "always ¥150": _naming(lambda _view: BASE_PRICE),
}
# The first and the last button are among the strategies that every game meets.
_OF_BROKERS: Final = {
    **_COMMON,
    **{f"button {place + 1}": _button(place) for place in range(1, 9)},
    "believes every headline": _share_of_claim(Decimal(1)),
    "believes half of each": _share_of_claim(Decimal("0.5")),
    "ignores every headline": _share_of_claim(Decimal(0)),
    "any price, late": _late(_any_price),
}
_OF_OWNERS: Final = {
    **_COMMON,
    **{f"¥{yen} short of its value": _margin(yen) for yen in range(1, 7)},
    "its value, late": _late(_margin(0)),
}

CONTEST: Final = Contest(
    thoughtful=dict.fromkeys(BROKERS, sceptic) | dict.fromkeys(OWNERS, shrewd),
    buttons=buttons,
    findings=findings,
    mindless=dict.fromkeys(BROKERS, _OF_BROKERS) | dict.fromkeys(OWNERS, _OF_OWNERS),
)
