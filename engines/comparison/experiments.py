"""An experiment: what it varies, and the claims that it tests, fixed before any run."""

from dataclasses import dataclass
from typing import NamedTuple

from engines.comparison.study import Arm, Contrast, Results


class Claim(NamedTuple):
    contrast: Contrast
    source_sign: int | None
    """The direction that the source argues for, if it does. No robot reads it."""


@dataclass(frozen=True)
class Experiment:
    """Each line of the chart has a contrast per setting. The learner predicts the first claim."""

    settings: tuple[int, ...]
    lines: dict[str, list[Contrast]]
    claims: dict[str, Claim]

    @property
    def arms(self) -> tuple[Arm, ...]:
        contrasts = (contrast for line in self.lines.values() for contrast in line)
        return tuple(dict.fromkeys(arm for each in contrasts for arm in each.plus + each.minus))

    def positive_from(self, line: str, results: Results) -> int | None:
        """The lowest setting from which a line stays clearly above zero. Testing from the top
        down, and stopping at the first failure, needs no correction for multiple comparisons."""
        lowest = None
        for setting, contrast in zip(self.settings[::-1], self.lines[line][::-1], strict=True):
            if results.estimate(contrast).sign <= 0:
                break
            lowest = setting
        return lowest
