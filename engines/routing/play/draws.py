"""What chance decides in a round with turns: the clients' orders, and the dealers' offers.

Both come from shuffled lists, so that every round holds each kind about as often.
"""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from enum import Enum, auto
from random import Random
from typing import Final, TypeVar

from engines.messages import Cancel, Command, Side
from engines.routing import Rest, Status, Venue, View
from engines.routing.play.dealers import DEALER, HALF_SPREAD, middle_price
from engines.routing.play.messages import BeginTurn
from engines.routing.play.offers import DARK_SAVING, usual_dark_shares
from engines.routing.play.settings import UNIT, Settings, whole_units
from engines.routing.play.view import Turn
from engines.routing.venues import DIRECT_VENUES, PTS_VENUES

T = TypeVar("T")
Streams = Callable[..., Random]
"""A game's `stream`."""


class Pattern(Enum):
    """How the private markets' offers stand to the client's order."""

    SCATTERED = auto()  # bargains on several venues, which only the price router gathers
    ONE_VENUE = auto()  # a venue that can be named has it all
    MODEST = auto()  # enough shares, at savings near the commission
    TOKEN = auto()  # the best price of all, on very few shares
    LARGE_SELLER = auto()  # announced a turn ahead: scattered bargains for a whole block


_PATTERNS: Final = (
    *[Pattern.SCATTERED] * 5,
    *[Pattern.ONE_VENUE] * 3,
    *[Pattern.MODEST] * 2,
    *[Pattern.TOKEN] * 5,
)
_ORDERS: Final = (
    *((part, False) for part in (0.2, 0.25, 0.25, 0.3, 0.3, 0.4, 0.5, 0.6, 0.7, 1, 1)),
    (1, True),
)
"""Each client's order as a part of a block, and whether a large seller is announced with it."""
_SAVING_TENTHS: Final = {
    Pattern.SCATTERED: (28, 39),
    Pattern.ONE_VENUE: (17, 28),
    Pattern.MODEST: (10, 20),
    Pattern.TOKEN: (30, 39),
    Pattern.LARGE_SELLER: (32, 39),
}
_USUAL_SAVING_TENTHS: Final = (-6, 6)
_TSE_LEVEL_SIZES: Final = (0.1, 0.2, 0.4)
_TSE_LEVELS: Final = 5
_BACKSTOP_SHARES: Final = 30_000
_NAMED_PTS: Final = tuple(venue for venue in DIRECT_VENUES if venue in PTS_VENUES)


def client_order(streams: Streams, number: int, turns_left: int, settings: Settings) -> BeginTurn:
    """`turns_left` are those of the round."""
    part, is_seller_due = _dealt(streams, "clients", _ORDERS, number)
    turns = min(settings.orders, turns_left) if part == 1 else 1
    return BeginTurn(whole_units(part * settings.shares), turns, is_seller_due and turns > 1)


def pattern(streams: Streams, number: int, previous: Turn | None) -> Pattern:
    if previous and previous.is_seller_due:
        return Pattern.LARGE_SELLER
    return _dealt(streams, "patterns", _PATTERNS, number)


def _dealt(streams: Streams, topic: str, items: Sequence[T], number: int) -> T:
    lap, place = divmod(number, len(items))
    return streams(topic, lap).sample(items, len(items))[place]


def quotes(
    view: View, value: Decimal, kind: Pattern, wanted: int, settings: Settings, chance: Random
) -> Iterator[Command]:
    """Replace the dealers' orders, which `view` holds, for a client who wants so many shares."""
    status = {each.venue: each.status for each in view.venues}
    can_quote = {venue for venue in Venue if status[venue] is Status.OPEN}
    if status[Venue.TSE] is Status.HALTED:
        can_quote.add(Venue.TSE)
    yield from (Cancel(o.id) for o in view.orders if o.trader == DEALER and o.venue in can_quote)
    middle = middle_price(view, value)
    if Venue.TSE in can_quote:
        yield Rest("", Venue.TSE, Side.BUY, _BACKSTOP_SHARES, middle - HALF_SPREAD, DEALER)
    for venue, saving, shares in _offers(kind, wanted, settings, chance):
        if venue in can_quote:
            yield Rest("", venue, Side.SELL, shares, middle + HALF_SPREAD - saving, DEALER)


def reopening(view: View, value: Decimal) -> Iterator[Command]:
    """After a halt the TSE waits for a first trade, which no customer may send. Dealers make it."""
    status = next(each.status for each in view.venues if each.venue is Venue.TSE)
    if status is Status.OPEN and not view.tse.in_zaraba and view.tse.quote is None:
        for side in Side:
            yield Rest("", Venue.TSE, side, UNIT, middle_price(view, value), DEALER)


def _offers(
    kind: Pattern, wanted: int, settings: Settings, chance: Random
) -> Iterator[tuple[Venue, Decimal, int]]:
    """Each with how many yen it is below the TSE's best offer."""
    block = settings.shares
    level_shares = whole_units(block * chance.choice(_TSE_LEVEL_SIZES))
    for level in range(_TSE_LEVELS):
        yield Venue.TSE, Decimal(-level), level_shares
    yield Venue.TSE, Decimal(-_TSE_LEVELS), _BACKSTOP_SHARES
    dark_shares = whole_units(usual_dark_shares(settings) * chance.uniform(0.75, 1.25))
    yield Venue.R_CROSS, DARK_SAVING, dark_shares
    if wanted == block and kind is not Pattern.LARGE_SELLER and chance.random() < 2 / 3:
        wanted = settings.half_block  # so that splitting a block is often right
    special = _special_sizes(kind, wanted, block, chance)
    for venue in PTS_VENUES:
        tenths = _SAVING_TENTHS[kind] if venue in special else _USUAL_SAVING_TENTHS
        shares = special.get(venue) or block * chance.uniform(0.05, 0.35)
        yield venue, Decimal(chance.randint(*tenths)) / 10, whole_units(shares)


def _special_sizes(kind: Pattern, wanted: int, block: int, chance: Random) -> dict[Venue, float]:
    """The shares on the venues that make the pattern."""
    if kind is Pattern.ONE_VENUE:
        return {chance.choice(_NAMED_PTS): wanted * chance.uniform(1, 1.3)}
    if kind is Pattern.TOKEN:
        return dict.fromkeys(chance.sample(PTS_VENUES, 1), block * 0.05)
    venues = chance.sample(PTS_VENUES, chance.randint(3, 4))
    return {venue: wanted / len(venues) * chance.uniform(1, 1.4) for venue in venues}
