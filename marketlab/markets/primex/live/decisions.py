"""Each student's costliest decision, against an alternative that was surely open to them."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Final

from django.utils.translation import gettext as _

from engines.primex.play.outcomes import Deal, Outcome, SentOrder, Source
from engines.primex.play.robots import FEE_CENTS
from engines.primex.play.settings import CENT, LOT
from engines.simulation.messages import HOST
from engines.simulation.records import PlayedRound
from marketlab.kit.live import Decision
from marketlab.kit.money import money
from marketlab.markets.primex.words import CURRENCY

TIME_TO_RESPOND_MS: Final = 3000
"""Leaving an order alone counts as a decision only if it was open this long, or was passed."""


def costliest(played: PlayedRound) -> dict[str, Decision]:
    outcome = Outcome(played)
    students = outcome.ledger.students & outcome.ledger.took_part
    found: dict[str, list[Decision]] = {trader: [] for trader in students}
    for deal in outcome.deals:
        if deal.trader in students and not deal.by_stand_in:
            found[deal.trader] += _of_trade(outcome, deal)
    # With minimums or hidden offers, nobody can say what a response would have got.
    if not (outcome.settings.minimums or outcome.settings.indications):
        for order in filter(_had_no_condition, outcome.orders.values()):
            for trader in students - order.responders:
                found[trader] += _of_omission(outcome, trader, order)
    return {trader: max(own, key=lambda each: each.cost) for trader, own in found.items() if own}


def _had_no_condition(order: SentOrder) -> bool:
    return order.sender == HOST and bool(order.auction) and not order.terms.min_improvement


def _of_trade(outcome: Outcome, deal: Deal) -> Iterator[Decision]:
    order = deal.order
    facts = {
        "auction": order.auction,
        "loss": money(-deal.profit, CURRENCY),
        "cost": deal.cost_cents,
        "cents": f"{deal.cents.normalize():f}",
    }
    passing = _("Passing would have cost nothing.")
    if deal.profit < 0 and deal.is_client:
        made = _("Your client got %(cents)s¢, but had %(cost)s¢ elsewhere. You lost %(loss)s.")
        yield Decision(deal.time_ms, made % facts, passing, -deal.profit)
    elif deal.profit < 0 and order.news:
        # A risk worth taking is no mistake, however it turned out.
        if outcome.is_suspect(order) and order.auction:
            made = _("You took %(auction)s, a kind that loses on average. It cost you %(loss)s.")
            yield Decision(deal.time_ms, made % facts, passing, -deal.profit)
    elif deal.profit < 0:
        made = _("You traded when your own cost was %(cost)s¢ a share, and lost %(loss)s.")
        yield Decision(deal.time_ms, made % facts, passing, -deal.profit)
    is_race = deal.source is Source.RESPONSE and not outcome.settings.minimums
    if is_race and deal.cents and not deal.is_client and _had_no_condition(order):
        saved = deal.cents * CENT * deal.shares
        yield Decision(
            deal.time_ms,
            _("You gave %(auction)s %(cents)s¢ more than the quote.") % facts,
            _("The same tap at the quote would have won too, and earned %(more)s more.")
            % {"more": money(saved, CURRENCY)},
            saved,
        )


def _of_omission(outcome: Outcome, trader: str, order: SentOrder) -> Iterator[Decision]:
    ledger, start_ms = outcome.ledger, order.started_ms
    was_there = ledger.group_of[trader] == order.group and outcome.entered_ms[trader] <= start_ms
    if not was_there or not outcome.is_in_crowd(trader) or ledger.was_stood_in(trader, start_ms):
        return
    had_time = trader in order.passers or order.ended_ms - start_ms >= TIME_TO_RESPOND_MS
    cents = Decimal(outcome.settings.spread_cents) / 2 - FEE_CENTS
    gain = (cents - outcome.cost_at(trader, start_ms)) * CENT * min(LOT, order.terms.quantity)
    if had_time and gain > 0 and not order.news and not outcome.is_suspect(order):
        yield Decision(
            start_ms,
            _("You let %(auction)s go, though it was worth taking.") % {"auction": order.auction},
            _("Taking it at once, at the quote, would have earned %(gain)s.")
            % {"gain": money(gain, CURRENCY)},
            gain,
        )
