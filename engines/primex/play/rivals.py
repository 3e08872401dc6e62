"""Strategies that mind a seat's own cost and an order's marks. Each plays any role."""

from collections.abc import Iterator
from decimal import Decimal
from random import Random
from typing import Final

from engines.messages import Cancel, Command
from engines.prices import MS_PER_SECOND
from engines.primex import Filled, Match
from engines.primex.play import moves
from engines.primex.play.clues import chance_informed
from engines.primex.play.robots import FEE_CENTS
from engines.primex.play.settings import CENT, CROWD, CUSTOMER, Clue
from engines.primex.play.view import Posting, Seat
from engines.primex.rules import TWO_CENT_CROWD_CENTS
from engines.simulation.views import Strategy

SETTLE_MS: Final = 9000
"""With this long left, a customer asks for less."""
QUICK_MS: Final = 1000
NOVICE_CHANCE_TO_ACT: Final = 0.4


def thoughtful(view: Seat, chance: Random) -> Iterator[Command]:
    """Trades only at a gain, and gives no more than the round's rules make it give."""
    return _play(view, patience_ms=0)


def patient(view: Seat, chance: Random) -> Iterator[Command]:
    """As `thoughtful`, but leaves each auction to people for a while."""
    return _play(view, view.settings.robot_patience_seconds * MS_PER_SECOND)


def quick(view: Seat, chance: Random) -> Iterator[Command]:
    """As `thoughtful`, at about the speed of a person who is ready."""
    return _play(view, QUICK_MS)


def novice(view: Seat, chance: Random) -> Iterator[Command]:
    """Now and then presses any button, whatever it costs."""
    if chance.random() < NOVICE_CHANCE_TO_ACT and (buttons := moves.buttons(view)):
        yield from chance.choice(buttons)


RIVALS: Final[dict[str, Strategy]] = {
    each.__name__: each for each in (thoughtful, patient, quick, novice)
}


def _play(view: Seat, patience_ms: int) -> Iterator[Command]:
    role = moves.acts_as(view)
    if role == CROWD:
        return iter(list(_hidden_offer(view)) or _response(view, patience_ms))
    return _ask(view) if role == CUSTOMER else _match(view)


def _response(view: Seat, patience_ms: int) -> list[Command]:
    settings, margin = view.settings, moves.margin_cents(view)
    first = _half_of(view, margin) if settings.minimums else 0
    choices = []
    for posting in moves.unanswered(view):
        refused = view.market.desk.refused.get(posting.auction)
        cents = first if refused is None else refused + settings.step_cents
        gain = float(margin - cents) - _expected_loss_cents(view, posting)
        is_due = view.now_ms - posting.shown_ms >= patience_ms
        if gain > 0 and is_due and cents in moves.response_cents(settings):
            choices.append((gain, posting.shown_ms, moves.respond(posting, cents)))
    return [max(choices, key=lambda choice: choice[:2])[2]] if choices else []


def _expected_loss_cents(view: Seat, posting: Posting) -> float:
    settings = view.settings
    if settings.clue is Clue.NONE:
        return settings.news_cents * settings.informed_percent / 100
    return settings.news_cents * chance_informed(settings.clue, posting.marks)


def _hidden_offer(view: Seat) -> Iterator[Command]:
    """Start by giving about half of the margin, and give a step more when outbid."""
    margin = moves.margin_cents(view)
    for side in moves.offer_sides(view):
        standing = next((each for each in view.market.indications if each.side is side), None)
        if standing is None:
            cents = _half_of(view, margin)
        elif (cents := standing.offset or 0) >= margin:
            yield Cancel(standing.id)
        elif _was_outbid(view, cents):
            cents += view.settings.step_cents
        if cents < margin and cents in moves.standing_cents(view.settings):
            yield from moves.offer(view, side, cents)


def _was_outbid(view: Seat, cents: int) -> bool:
    if (latest := _latest_trade(view)) is None:
        return False
    time_ms, given = latest
    is_recent = view.market.wave is None or time_ms >= view.market.wave.started_ms
    return is_recent and given >= cents and all(fill.time_ms != time_ms for fill in view.fills)


def _ask(view: Seat) -> Iterator[Command]:
    """Ask for the most that a response can give, and settle for less when time is short."""
    settings, wave, own = view.settings, view.market.wave, view.market.desk
    if not settings.customers_may_ask:
        yield from moves.send(view)
    elif gainful := [cents for cents in moves.response_cents(settings) if cents > own.cost_cents]:
        is_late = wave is not None and wave.ends_ms - view.now_ms <= SETTLE_MS
        yield from moves.send(view, gainful[-2:][0] if is_late else gainful[-1])


def _match(view: Seat) -> Iterator[Command]:
    """Fill all while the crowd gives little, half once it gives more, and none at a loss."""
    margin, latest = moves.margin_cents(view) + FEE_CENTS, _latest_trade(view)
    going = latest[1] if latest and view.settings.indications else 0
    if margin < TWO_CENT_CROWD_CENTS:
        return moves.send(view)
    is_outbid = TWO_CENT_CROWD_CENTS <= going < margin
    return moves.send(view, match=Match.HALF if is_outbid else Match.TWO_CENT)


def _half_of(view: Seat, margin: Decimal) -> int:
    step = view.settings.step_cents
    return max(round(margin / 2 / step), 0) * step


def _latest_trade(view: Seat) -> tuple[int, Decimal] | None:
    """Its time, and its improvement in cents."""
    for time_ms, trade in reversed(view.tape):
        if isinstance(trade, Filled):
            return time_ms, trade.improvement / CENT
    return None
