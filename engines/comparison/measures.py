"""What one run gave. A basis point is 0.01% of the starting price."""

from statistics import fmean
from typing import Final, NamedTuple

from engines.comparison.makers import cost_past_the_quote
from engines.comparison.session import Session
from engines.comparison.world import (
    NEWS_LAG_PERIODS,
    PERIOD_SECONDS,
    START_PRICE,
    YOU,
    Need,
    Role,
)
from engines.messages import Side
from engines.prices import MS_PER_SECOND

BP_PER_TICK: Final = 10_000 / START_PRICE


class Outcome(NamedTuple):
    shortfall_bp: float
    filled_percent: float
    seconds_to_fill: float
    impact_bp: float
    gain_you_bp: float
    gain_naturals_bp: float
    gain_informed_bp: float
    gain_makers_bp: float
    gain_fees_bp: float
    quoted_spread_bp: float
    naturals_cost_bp: float
    peak_move_bp: float
    price_error_bp: float


def _your_need(session: Session) -> Need:
    return next(need for need in session.world.needs if need.name == YOU)


def period_after_your_order(session: Session) -> int:
    need = _your_need(session)
    if session.adapter.traded[YOU] < need.size:
        return need.leaves
    return max(fill.period for fill in session.adapter.fills if fill.trader == YOU) + 1


def measure(session: Session, without_you: Session) -> Outcome:
    need, end = _your_need(session), period_after_your_order(session)
    pushed = session.touches[end].midpoint - without_you.touches[end].midpoint
    you, naturals, informed, makers, fees = (ticks * BP_PER_TICK for ticks in _gains(session))
    return Outcome(
        _shortfall(session, need) * BP_PER_TICK,
        100 * session.adapter.traded[YOU] / need.size,
        _seconds_to_fill(session, need),
        need.side.sign * pushed * BP_PER_TICK,
        you,
        naturals,
        informed,
        makers,
        fees,
        fmean(ask - bid for bid, ask in session.touches) * BP_PER_TICK,
        _naturals_cost(session) * BP_PER_TICK,
        _peak_move(session, need) * BP_PER_TICK,
        _price_error(session, need) * BP_PER_TICK,
    )


def _shortfall(session: Session, need: Need) -> float:
    """The cost per share, against the midpoint at arrival.

    What did not fill is charged as if taken at the deadline. Marking it at the midpoint would make
    never trading the cheapest plan.
    """
    arrival = session.touches[need.arrives].midpoint
    fills = (fill for fill in session.adapter.fills if fill.trader == YOU)
    paid = sum(fill.bought * (fill.price - arrival) + fill.fee for fill in fills)
    unfilled, last = need.size - session.adapter.traded[YOU], session.touches[need.leaves]
    quote = last.ask if need.side is Side.BUY else last.bid
    missed = unfilled * need.side.sign * (quote - arrival) + cost_past_the_quote(unfilled)
    return (paid + missed) / need.size


def _seconds_to_fill(session: Session, need: Need) -> float:
    """The average share's wait. One that never filled waited until the deadline."""
    fills = (fill for fill in session.adapter.fills if fill.trader == YOU)
    filled_at = sum(abs(fill.bought) * fill.time_ms / MS_PER_SECOND for fill in fills)
    given_up_at = (need.size - session.adapter.traded[YOU]) * need.leaves * PERIOD_SECONDS
    return (filled_at + given_up_at) / need.size - need.arrives * PERIOD_SECONDS


def _gains(session: Session) -> list[float]:
    """Each role's gain against the true value at each trade, and then the market's fees.

    All are per share that anyone came to trade, since that total is the same in every market.
    """
    world = session.world
    roles = {need.name: need.role for need in world.needs}
    gains = dict.fromkeys(Role, 0.0)
    for fill in session.adapter.fills:
        gain = fill.bought * (world.value(fill.period) - fill.price) - fill.fee
        gains[roles.get(fill.trader, Role.MAKER)] += gain
    fees = sum(fill.fee for fill in session.adapter.fills)
    wanted = sum(need.size for need in world.needs)
    return [amount / wanted for amount in (*gains.values(), fees)]


def _naturals_cost(session: Session) -> float:
    """What natural traders paid per share, with fees, against the midpoint of that period."""
    naturals = {need.name for need in session.world.needs if need.role is Role.NATURAL}
    fills = [fill for fill in session.adapter.fills if fill.trader in naturals]
    paid = sum(f.bought * (f.price - session.touches[f.period].midpoint) + f.fee for f in fills)
    return paid / max(sum(abs(fill.bought) for fill in fills), 1)


def _peak_move(session: Session, need: Need) -> float:
    arrival = session.touches[need.arrives].midpoint
    periods = range(need.arrives, need.arrives + NEWS_LAG_PERIODS)
    prices = (fill.price for fill in session.adapter.fills if fill.period in periods)
    return max((need.side.sign * (price - arrival) for price in prices), default=0.0)


def _price_error(session: Session, need: Need) -> float:
    """How far the last trade lay from the true value, until the news caught up with the order."""
    closes = {fill.period: fill.price for fill in session.adapter.fills}
    last, errors = float(START_PRICE), []
    for period in range(need.arrives + NEWS_LAG_PERIODS):
        last = closes.get(period, last)
        errors.append(abs(last - session.world.value(period)))
    return fmean(errors[need.arrives :])
