"""The strategies that a tournament sets against thought, and the lessons that it looks for."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from random import Random
from statistics import mean
from typing import Final

from engines.messages import Command
from engines.primex import Match
from engines.primex.play import moves
from engines.primex.play.outcomes import Outcome, Sum, taps_by_news
from engines.primex.play.rivals import thoughtful
from engines.primex.play.settings import CROWD, CUSTOMER, MARKET_MAKER
from engines.primex.play.view import Seat
from engines.simulation.contest import Contest, Finding
from engines.simulation.records import PlayedRound
from engines.simulation.views import Strategy

CLEAR_GAIN_CENTS: Final = 0.5


def _always_gives(steps: int) -> Strategy:
    """One price for every hidden offer and every response, whatever it costs."""

    def give(view: Seat, _chance: Random) -> Iterator[Command]:
        prices = moves.response_cents(view.settings)
        cents = prices[min(steps, len(prices) - 1)]
        for side in moves.offer_sides(view):
            yield from moves.offer(view, side, cents)
        for posting in moves.unanswered(view):
            yield moves.respond(posting, cents)

    return give


def _always_asks(steps: int) -> Strategy:
    return _sender(lambda view: moves.send(view, steps * view.settings.step_cents), steps)


def _sender(send: Callable[[Seat], Iterator[Command]], steps: int) -> Strategy:
    """When everyone is in the crowd, it gives a fixed price there."""
    give = _always_gives(steps)
    return lambda view, chance: give(view, chance) if view.settings.one_crowd else send(view)


def _once(view: Seat, chance: Random) -> Iterator[Command]:
    if not view.fills:
        yield from _always_gives(0)(view, chance)


def findings(rounds: Sequence[PlayedRound]) -> list[Finding]:
    outcomes = [Outcome(played) for played in rounds]
    if any(each.settings.has_news for each in outcomes):
        return list(_of_news([each for each in outcomes if each.settings.has_news]))
    return list(_of_rules(outcomes))


def _of_rules(outcomes: Sequence[Outcome]) -> Iterator[Finding]:
    """How much more the crowd gave under each rule than in a plain race."""
    given = {rule: Sum() for rule in ("race", "minimums", "indications")}
    for each in outcomes:
        rule = "minimums" if each.settings.minimums else "race"
        given["indications" if each.settings.indications else rule] += each.crowd_improvement
    race = given.pop("race").cents_per_share
    for rule, total in given.items():
        if race is not None and (cents := total.cents_per_share) is not None:
            yield Finding(rule, float(cents - race), cents - race >= CLEAR_GAIN_CENTS)


def _of_news(outcomes: Sequence[Outcome]) -> Iterator[Finding]:
    ordinary, informed = taps_by_news(outcomes)
    if ordinary.sent and informed.sent:
        gap = informed.win_rate - ordinary.win_rate
        yield Finding("easier_to_win", gap, gap > 0)
    if (gain := _gain_from_choosing(outcomes)) is not None:
        yield Finding("choosing_pays", gain, gain > 0)
    wide = max(outcomes, key=lambda each: each.settings.spread_cents)
    alike = [each for each in outcomes if each.settings.clue is wide.settings.clue]
    narrow = min(alike, key=lambda each: each.settings.spread_cents)
    before, after = (each.crowd_total.cents_per_share for each in (narrow, wide))
    if narrow is not wide and before is not None and after is not None:
        yield Finding("wider_spread", float(after - before), after > before)


def _gain_from_choosing(outcomes: Sequence[Outcome]) -> float | None:
    """Of those who traded: what the ones with fewer suspect trades than the mean earned more."""
    suspect: Counter[str] = Counter()
    earned: defaultdict[str, Decimal] = defaultdict(Decimal)
    for outcome in outcomes:
        for deal in outcome.deals:
            suspect[deal.trader] += outcome.is_suspect(deal.order)
            earned[deal.trader] += deal.profit
    choosy = {trader for trader in earned if suspect[trader] * len(earned) < suspect.total()}
    if not choosy:
        return None
    gain = mean(earned[t] for t in choosy) - mean(earned[t] for t in earned.keys() - choosy)
    return float(gain) / len(outcomes)


CONTEST: Final = Contest(
    thoughtful=dict.fromkeys((CROWD, CUSTOMER, MARKET_MAKER), thoughtful),
    buttons=moves.buttons,
    findings=findings,
    mindless={
        CROWD: {
            "takes all at the quote": _always_gives(0),
            "always gives one step": _always_gives(1),
            "always gives two steps": _always_gives(2),
            "trades once": _once,
        },
        CUSTOMER: {
            "always asks one step": _always_asks(1),
            "always asks two steps": _always_asks(2),
            "always asks three steps": _always_asks(3),
        },
        MARKET_MAKER: {
            "always fills half": _sender(lambda view: moves.send(view, match=Match.HALF), 1),
        },
    },
)
