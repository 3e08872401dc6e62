"""The host's script for a round of periods: headlines, or days that each start with a call."""

from collections.abc import Iterator
from decimal import Decimal
from typing import TYPE_CHECKING, Final

from engines.arrowhead import Halt, Open, Order, Phase, Resume
from engines.arrowhead.play import draws
from engines.arrowhead.play.messages import BeginPeriod, EndPeriod, SkipAhead
from engines.arrowhead.play.view import Period
from engines.messages import Cancel, Command, Side
from engines.prices import MS_PER_SECOND
from engines.simulation.messages import HOST, MoveValue

if TYPE_CHECKING:
    from engines.arrowhead.play.game import TokyoGame

OUTSIDE: Final = "outside"
"""Trades one share with itself after a headline, which brings the price to the share's worth."""
BREAK_SECONDS: Final = 3
HEADLINE_BREAK_SECONDS: Final = 6
HEADLINE_JITTER_SECONDS: Final = 2
LULL_MS: Final = 60_000
"""Skipped after a headline, so that no price band of 2024 lasts into the next."""
MAX_STEPS: Final = 25
"""More than a quote needs to cross from one daily limit to the other."""


def script(game: "TokyoGame") -> Iterator[Command]:
    period = game.periods.current
    if period and period.is_open:
        if game.now_ms >= period.ends_ms:
            yield from end_period(game, period)
        return
    number = period.number + 1 if period else 1
    if game.now_ms >= (period.ends_ms if period else 0) + _break_ms(game, number):
        yield from _begin_period(game, number)


def end_period(game: "TokyoGame", period: Period) -> Iterator[Command]:
    market = game.market
    if market.phase is Phase.PREOPEN:
        yield Open()
    elif game.is_halted_for_call:
        yield Resume()
    for _step in range(MAX_STEPS):
        if not (market.quote and market.quote.due_ms and market.view().indicative):
            break
        yield SkipAhead(market.quote.due_ms - market.now_ms)
    yield from _clear_book(game)
    yield EndPeriod()
    if period.headline and market.phase is Phase.CONTINUOUS:
        yield from _settle_price(game)


def _break_ms(game: "TokyoGame", number: int) -> int:
    if game.settings.headline_size:
        # A headline that comes early lengthens the next break, so rounds hold equally many.
        last, own = (
            game.stream("early", each).randint(0, HEADLINE_JITTER_SECONDS) if each else 0
            for each in (number - 1, number)
        )
        return (HEADLINE_BREAK_SECONDS + last - own) * MS_PER_SECOND
    return BREAK_SECONDS * MS_PER_SECOND if number > 1 else 0


def _begin_period(game: "TokyoGame", number: int) -> Iterator[Command]:
    settings = game.settings
    is_morning = not settings.headline_size and number % draws.PERIODS_PER_DAY == 1
    is_call = is_morning and settings.preopen_seconds > 0
    seconds = settings.preopen_seconds if is_call else settings.period_seconds
    if game.now_ms + seconds * MS_PER_SECOND > game.length_ms:
        return
    if settings.headline_size:
        headline = draws.headline(game.stream, settings, number, game.value)
        yield BeginPeriod(seconds, headline=headline)
        if draws.is_true(game.stream, number, headline):
            yield MoveValue(headline.change)
        return
    if is_morning and number > 1:
        yield MoveValue(draws.overnight_move(game.stream, settings, number, game.value))
    yield BeginPeriod(seconds, is_call)
    if is_call and game.market.phase is Phase.CONTINUOUS:
        yield Halt()


def _clear_book(game: "TokyoGame") -> Iterator[Command]:
    """Under a quote the short side goes first, so that no cancellation sets off an auction."""
    quote = game.market.quote
    orders = [order for trader in game.accounts for order in game.orders_of(trader)]
    orders.sort(key=lambda order: quote is not None and order.side is quote.side)
    yield from (Cancel(order.id) for order in orders if game.market.remaining(order.id))


def _settle_price(game: "TokyoGame") -> Iterator[Command]:
    market, limits = game.market, game.market.limits
    price = min(max(Decimal(round(game.value)), limits.low), limits.high)
    yield from (Order("", side, 1, price, trader=OUTSIDE) for side in Side)
    for _step in range(MAX_STEPS):
        if (due_ms := market.next_timer_ms()) is None or not _outside_ids(game):
            break
        yield SkipAhead(due_ms - market.now_ms)
    yield from map(Cancel, _outside_ids(game))
    yield SkipAhead(LULL_MS)


def _outside_ids(game: "TokyoGame") -> list[str]:
    return [each for each in game.open_ids(HOST) if game.market.owner_of(each) == OUTSIDE]
