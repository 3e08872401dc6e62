"""Many runs of several arms. In any one run, every arm meets the same random numbers."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Final, NamedTuple

from engines.comparison.adapter import LabAdapter, Memory
from engines.comparison.intervals import Estimate, estimate
from engines.comparison.makers import Experience
from engines.comparison.measures import Outcome, measure, period_after_your_order
from engines.comparison.session import Session, play
from engines.comparison.world import Conditions, make_world

TRIALS_PER_PIECE: Final = 2
DECIMALS: Final = 6


class Arm(NamedTuple):
    """One market under one set of conditions, like an arm of a clinical trial."""

    adapter: type[LabAdapter]
    conditions: Conditions

    @property
    def market(self) -> str:
        return self.adapter.engine.name


class Contrast(NamedTuple):
    """A measure summed over some arms, less its sum over others, taken within each run."""

    measure: str
    plus: tuple[Arm, ...]
    minus: tuple[Arm, ...] = ()

    def less(self, other: "Contrast") -> "Contrast":
        return Contrast(self.measure, self.plus + other.minus, self.minus + other.plus)


@dataclass(frozen=True)
class Study:
    """A trial is one arm in one run. Trials are done in small, independent pieces, so that a
    browser can ask for one piece at a time."""

    arms: tuple[Arm, ...]
    runs: int
    seed: int

    @property
    def trials(self) -> int:
        return self.runs * len(self.arms)

    @property
    def pieces(self) -> int:
        return -(-self.trials // TRIALS_PER_PIECE)

    def piece(self, number: int) -> list[Outcome]:
        trials = range(self.trials)[number * TRIALS_PER_PIECE :][:TRIALS_PER_PIECE]
        places = (divmod(trial, len(self.arms)) for trial in trials)
        return [self.outcome(self.arms[arm], run + 1) for run, arm in places]

    def results(self) -> "Results":
        return Results(self, [each for n in range(self.pieces) for each in self.piece(n)])

    def session(self, arm: Arm, run: int) -> Session:
        seed = f"{self.seed}/{run}"
        adapter = arm.adapter(arm.conditions, _practise(arm, seed), seed)
        return play(make_world(seed, arm.conditions), adapter)

    def outcome(self, arm: Arm, run: int) -> Outcome:
        seed, conditions = f"{self.seed}/{run}", arm.conditions
        memory = _practise(arm, seed)
        session = play(
            make_world(seed, conditions), arm.adapter(conditions, deepcopy(memory), seed)
        )
        without_you = play(
            make_world(seed, conditions, with_you=False),
            arm.adapter(conditions, memory, seed),
            periods=period_after_your_order(session) + 1,
        )
        return Outcome(*(round(figure, DECIMALS) for figure in measure(session, without_you)))


def _practise(arm: Arm, seed: str) -> Memory:
    """The makers' experience after earlier sessions, with other traders, in this market."""
    memory: Memory = defaultdict(Experience)
    for number in range(arm.conditions.practice_sessions):
        world = make_world(f"{seed}/practice/{number}", arm.conditions, with_you=False)
        play(world, arm.adapter(arm.conditions, memory, world.seed))
    return memory


@dataclass(frozen=True)
class Results:
    study: Study
    outcomes: Sequence[Outcome]

    def sample(self, arm: Arm, measure: str) -> list[float]:
        arms = self.study.arms
        return [getattr(each, measure) for each in self.outcomes[arms.index(arm) :: len(arms)]]

    def estimate(self, contrast: Contrast) -> Estimate:
        def totals(arms: Iterable[Arm]) -> list[float]:
            samples = [self.sample(arm, contrast.measure) for arm in arms]
            return [sum(each[run] for each in samples) for run in range(self.study.runs)]

        pairs = zip(totals(contrast.plus), totals(contrast.minus), strict=True)
        return estimate([plus - minus for plus, minus in pairs])
