"""The guided experiments that come with the site. They name the markets that they need."""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Final

from engines.comparison.experiments import Claim, Experiment
from engines.comparison.makers import RUNG_TICKS, SHARES_PER_TICK
from engines.comparison.study import Arm, Contrast
from engines.comparison.world import Conditions, Urgency
from marketlab.compare.markets import NotInLab, adapter_of

BASELINE: Final = "arrowhead"
"""The market that the comparison measures the others against. Without it, the first one is."""


@cache
def experiments() -> dict[str, Experiment]:
    """By slug, without those whose markets are not installed."""
    found = {}
    builders = {"block": _block, "hidden": _hidden, "shock": _shock, "latency": _latency}
    for slug, build in builders.items():
        with suppress(NotInLab):
            found[slug] = build()
    return found


def _block() -> Experiment:
    crowds = (10, 30, 60, 120)
    book, cycles = adapter_of("arrowhead"), adapter_of("optimark")

    def savings(size: int, leak_percent: int) -> list[Contrast]:
        usual = Conditions(size, Urgency.PATIENT, leak_percent=leak_percent)
        return [
            Contrast("shortfall_bp", (Arm(book, each),), (Arm(cycles, each),))
            for each in (replace(usual, traders=traders) for traders in crowds)
        ]

    leak = Conditions.leak_percent
    block, unnoticed, small = savings(40_000, leak), savings(40_000, 0), savings(2_000, leak)
    return Experiment(
        crowds,
        {"block": block, "unnoticed": unnoticed, "small": small},
        {
            "saving": Claim(block[-1], 1),
            "crowd": Claim(block[-1].less(block[0]), 1),
            "unnoticed": Claim(unnoticed[-1], None),
        },
    )


def _hidden() -> Experiment:
    percents = (0, 20, 40, 60, 80)
    arms = [
        Arm(
            adapter_of("primex"),
            Conditions(1_000, Urgency.URGENT, hidden_percent=percent, practice_sessions=6),
        )
        for percent in percents
    ]
    spread, cost = (
        [Contrast(measure, (arm,), (arms[0],)) for arm in arms]
        for measure in ("quoted_spread_bp", "naturals_cost_bp")
    )
    return Experiment(
        percents,
        {"spread": spread, "cost": cost},
        {"spread": Claim(spread[-1], 1), "cost": Claim(cost[-1], -1)},
    )


def _shock() -> Experiment:
    braked, unbraked = adapter_of("arrowhead", "braked"), adapter_of("arrowhead", "unbraked")
    sizes = (60_000, 100_000, 140_000, 180_000)
    usual = Conditions(urgency=Urgency.URGENT, ladder_rungs=len(RUNG_TICKS), tolerance_ticks=250)

    def effects(measure: str, *, is_news: bool) -> list[Contrast]:
        shocks = (
            replace(usual, size=size, jump_ticks=size // SHARES_PER_TICK if is_news else 0)
            for size in sizes
        )
        return [
            Contrast(measure, (Arm(braked, shock),), (Arm(unbraked, shock),)) for shock in shocks
        ]

    peak = effects("peak_move_bp", is_news=False)
    mistake = effects("price_error_bp", is_news=False)
    news = effects("price_error_bp", is_news=True)
    return Experiment(
        sizes,
        {"peak": peak, "mistake": mistake, "news": news},
        {
            "peak": Claim(peak[-1], -1),
            "mistake": Claim(mistake[-1], None),
            "news": Claim(news[-1], None),
        },
    )


def _latency() -> Experiment:
    routed, unrouted = adapter_of("routing"), adapter_of("routing", "unrouted")
    book = adapter_of("arrowhead")
    delays_ms = (0, 5, 20, 100, 500)
    usual = Conditions(size=2_000, urgency=Urgency.URGENT)
    each_delay = [replace(usual, delay_ms=delay_ms) for delay_ms in delays_ms]
    router = [
        Contrast("shortfall_bp", (Arm(unrouted, each),), (Arm(routed, each),))
        for each in each_delay
    ]
    one_book = [
        Contrast("shortfall_bp", (Arm(book, usual),), (Arm(routed, each),)) for each in each_delay
    ]
    return Experiment(
        delays_ms,
        {"router": router, "one_book": one_book},
        {
            "slower": Claim(router[-1].less(router[0]), -1),
            "instant": Claim(router[0], 1),
            "one_book": Claim(one_book[-1], None),
        },
    )
