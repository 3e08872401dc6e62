"""Strategies. Each role has one for its robots, a sensible one and a careless one."""

from collections.abc import Iterator
from math import ceil
from random import Random
from typing import Final

from engines.messages import Cancel, Command, Side
from engines.prices import MS_PER_SECOND
from engines.primex import Filled, Match, Order, Pri, Respond
from engines.primex.play.checks import room
from engines.primex.play.settings import CENT, LARGE_LOTS, LARGEST_MINIMUM_CENTS, LOT
from engines.primex.play.view import Posting, Seat
from engines.primex.rules import SMALLEST_PRI_BY_OFFSET
from engines.simulation.views import Strategy

FEE_CENTS: Final = 1
MS_PER_CENT: Final = 1500
"""A robot offers one more cent each time that an order stays unfilled for this long."""
CHANCE_TO_REPRICE: Final = 0.25
LAST_CALL_MS: Final = 30_000


def indication(side: Side, offset: int) -> Pri:
    """The smallest that Primex accepts at this price, for one lot of each order."""
    sizes = SMALLEST_PRI_BY_OFFSET
    return Pri("", side, sizes[min(offset, len(sizes) - 1)], offset, per_auction=LOT)


def responder(view: Seat, chance: Random) -> Iterator[Command]:
    """Gives students time to respond first, then takes an order as cheaply as it can."""
    most = _most_affordable(view)
    for posting in _takeable(view):
        if (overdue_ms := _overdue_ms(view, posting)) >= 0:
            yield _respond(posting, min(_guess_at_minimum(view, 1, overdue_ms), most))
            break
    for side in Side:
        if view.settings.indications and chance.random() < CHANCE_TO_REPRICE:
            yield from _reprice(view, side, most, chance)


def wary(view: Seat, chance: Random) -> Iterator[Command]:
    """Responds at once, but only where the spread pays for the risk that the brief describes."""
    for posting in _takeable(view):
        most = _most_affordable(view, _expected_loss_cents(view, posting))
        if most >= 0:
            guess = _guess_at_minimum(view, 2, view.now_ms - posting.shown_ms)
            yield _respond(posting, min(guess, most))
    if view.settings.indications:
        for side in Side:
            yield from _reprice(view, side, _most_affordable(view), chance)


def eager(view: Seat, chance: Random) -> Iterator[Command]:
    """Wants to win every auction, and believes that a better price helps."""
    for posting in _takeable(view):
        yield _respond(posting, chance.randint(2, 3))


def customer(view: Seat, chance: Random) -> Iterator[Command]:
    if _leaves_people_time(view):
        yield from _send(view, minimum=chance.randint(1, LARGEST_MINIMUM_CENTS))


def haggler(view: Seat, chance: Random) -> Iterator[Command]:
    """Waits for an opposite order to meet halfway, or asks all that the crowd can afford."""
    is_late = view.ends_ms - view.now_ms < LAST_CALL_MS
    if _opposite(view) or is_late or view.market.desk.waiting > LOT:
        yield from _send(view, minimum=0 if is_late else max(_most_affordable(view), 0))


def hasty(view: Seat, chance: Random) -> Iterator[Command]:
    """Sends each client's order as it comes, with no condition."""
    yield from _send(view)


def dealer(view: Seat, chance: Random) -> Iterator[Command]:
    if _leaves_people_time(view):
        yield from _send(view, match=chance.choice((None, Match.HALF, Match.TWO_CENT)))


def matcher(view: Seat, chance: Random) -> Iterator[Command]:
    """Keeps the whole order while the crowd offers little, and otherwise half."""
    trade = _latest_trade(view, Side(view.brief["side"]), _most_affordable(view))
    is_keen = view.settings.indications and trade is not None and _cents(trade[1]) > 2
    if not _opposite(view):
        yield from _send(view, match=Match.HALF if is_keen else Match.TWO_CENT)


STRATEGIES: Final[dict[str, Strategy]] = {
    each.__name__: each
    for each in (responder, wary, eager, customer, haggler, hasty, dealer, matcher)
}


def _takeable(view: Seat) -> list[Posting]:
    """Open auctions that fit the position limit and that the seat has not visibly won yet."""
    won = {(fill.time_ms, fill.price) for fill in view.fills}
    done = {
        trade.auction
        for time_ms, trade in view.tape
        if isinstance(trade, Filled) and (time_ms, trade.price) in won
    }
    return [
        posting
        for posting in sorted(view.market.open_postings, key=lambda each: each.shown_ms)
        if posting.auction not in done and room(view, posting.side.opposite) >= LOT
    ]


def _respond(posting: Posting, offset: int) -> Respond:
    return Respond("", posting.auction, min(posting.left, LOT), offset=max(offset, 0))


def _overdue_ms(view: Seat, posting: Posting) -> int:
    return view.now_ms - posting.shown_ms - view.settings.robot_patience_seconds * MS_PER_SECOND


def _guess_at_minimum(view: Seat, first_cents: int, unfilled_ms: int) -> int:
    """An order that stays unfilled probably wants more."""
    return first_cents + unfilled_ms // MS_PER_CENT if view.settings.minimums else 0


def _most_affordable(view: Seat, risk_cents: float = 0) -> int:
    """The largest improvement, in cents, that still leaves a profit. Below 0, none does."""
    margin = float((view.market.ask - view.market.bid) / CENT) / 2 - FEE_CENTS - risk_cents
    return ceil(margin) - 1


def _expected_loss_cents(view: Seat, posting: Posting) -> float:
    """Bayes' rule on the size of the order, with the odds that the round publishes."""
    settings = view.settings
    is_large = posting.quantity >= LARGE_LOTS * view.market.usual_quantity
    weights = []
    for informed in (True, False):
        share = settings.informed_percent if informed else 100 - settings.informed_percent
        large = settings.large_percent(informed=informed)
        weights.append(share * (large if is_large else 100 - large))
    return settings.news_cents * weights[0] / (sum(weights) or 1)


def _reprice(view: Seat, side: Side, most: int, chance: Random) -> Iterator[Command]:
    """Outbid whoever took the last order, or start again near the going price."""
    standing = next((each for each in view.market.indications if each.side is side), None)
    latest = _latest_trade(view, side.opposite, most)
    going = _cents(latest[1]) if latest else 0
    if standing is None:
        offset = max(going - chance.randint(0, 1), 0)
    elif latest and all(fill.time_ms != latest[0] for fill in view.fills):
        offset = min(going + 1, most)
        if offset <= (standing.offset or 0):
            return
        yield Cancel(standing.id)
    else:
        return
    wanted = indication(side, offset)
    if most >= 0 and wanted.quantity <= view.settings.position_limit - side.sign * view.position:
        yield wanted


def _latest_trade(view: Seat, customers_side: Side, most: int) -> tuple[int, Filled] | None:
    for time_ms, trade in reversed(view.tape):
        if isinstance(trade, Filled) and trade.side is customers_side and _cents(trade) <= most:
            return time_ms, trade
    return None


def _cents(trade: Filled) -> int:
    return int(trade.improvement / CENT)


def _opposite(view: Seat) -> list[Posting]:
    return [each for each in view.market.open_postings if each.side != view.brief["side"]]


def _leaves_people_time(view: Seat) -> bool:
    """Whether an order can be sent without meeting an opposite one that the crowd could fill."""
    return not _opposite(view) and not view.market.queued


def _send(view: Seat, minimum: int = 0, match: Match | None = None) -> Iterator[Command]:
    own = view.market.desk
    if own.waiting >= LOT and own.order is None:
        minimum = minimum if view.settings.minimums else 0
        yield Order("", Side(view.brief["side"]), LOT, min_improvement=minimum, match=match)
