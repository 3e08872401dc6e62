"""The guided experiments: what each varies, and the claims that it tests, fixed before any run."""

from dataclasses import dataclass, replace
from typing import Final, NamedTuple

from engines.arrowhead.comparison import BookDesk, BrakedDesk, UnbrakedDesk
from engines.comparison.makers import RUNG_TICKS, SHARES_A_TICK
from engines.comparison.study import Arm, Contrast, Results
from engines.comparison.world import Conditions, Urgency
from engines.optimark.comparison import CycleDesk
from engines.primex.comparison import AuctionDesk
from engines.routing.comparison import RouterDesk, UnroutedDesk


class Claim(NamedTuple):
    contrast: Contrast
    source_sign: int | None
    """The direction that the source argues for, if it does. No robot reads it."""


@dataclass(frozen=True)
class Experiment:
    """Each line has a contrast for each setting. The learner predicts the first claim."""

    settings: tuple[int, ...]
    lines: dict[str, list[Contrast]]
    claims: dict[str, Claim]

    @property
    def arms(self) -> tuple[Arm, ...]:
        contrasts = (contrast for line in self.lines.values() for contrast in line)
        return tuple(dict.fromkeys(arm for each in contrasts for arm in each.plus + each.minus))

    def positive_from(self, line: str, results: Results) -> int | None:
        """The lowest setting from which a line stays clearly above zero. Testing from the top
        down, and stopping at the first failure, needs no allowance for the number of tests."""
        lowest = None
        for setting, contrast in zip(self.settings[::-1], self.lines[line][::-1], strict=True):
            if results.estimate(contrast).sign <= 0:
                break
            lowest = setting
        return lowest


def _block() -> Experiment:
    crowds = (10, 30, 60, 120)

    def savings(size: int, leak_percent: int) -> list[Contrast]:
        usual = Conditions(size, Urgency.PATIENT, leak_percent=leak_percent)
        return [
            Contrast("shortfall_bp", (Arm(BookDesk, each),), (Arm(CycleDesk, each),))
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
            AuctionDesk,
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
    sizes = (60_000, 100_000, 140_000, 180_000)
    usual = Conditions(urgency=Urgency.URGENT, ladder_rungs=len(RUNG_TICKS), tolerance_ticks=250)

    def effects(measure: str, *, is_news: bool) -> list[Contrast]:
        shocks = (
            replace(usual, size=size, jump_ticks=size // SHARES_A_TICK if is_news else 0)
            for size in sizes
        )
        return [
            Contrast(measure, (Arm(BrakedDesk, shock),), (Arm(UnbrakedDesk, shock),))
            for shock in shocks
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
    delays_ms = (0, 5, 20, 100, 500)
    usual = Conditions(size=2_000, urgency=Urgency.URGENT)
    each_delay = [replace(usual, delay_ms=delay_ms) for delay_ms in delays_ms]
    router = [
        Contrast("shortfall_bp", (Arm(UnroutedDesk, each),), (Arm(RouterDesk, each),))
        for each in each_delay
    ]
    one_book = [
        Contrast("shortfall_bp", (Arm(BookDesk, usual),), (Arm(RouterDesk, each),))
        for each in each_delay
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


EXPERIMENTS: Final = {
    "block": _block(),
    "hidden": _hidden(),
    "shock": _shock(),
    "latency": _latency(),
}
